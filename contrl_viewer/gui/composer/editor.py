"""The live text of the reply. Only the lines in view are coloured, so its length costs nothing."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QSignalBlocker, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QKeyEvent,
    QKeySequence,
    QResizeEvent,
    QTextCharFormat,
    QTextCursor,
    QTextFormat,
    QTextOption,
)
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit

from contrl_viewer.compose.validation import Problem
from contrl_viewer.edifact.characters import ServiceCharacters
from contrl_viewer.edifact.lexer import LINE_TOKENS, EdifactLexer
from contrl_viewer.edifact.lines import LineKind
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.gui.parts.theme import colours, fixed_font, theme
from contrl_viewer.gui.subject.raw.row_layout import token_format, utf16_length

_MARKED_PROBLEMS = 100
_COLOURED_LENGTH = 2000
_HISTORY_KEYS = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)


class ReplyEditor(QPlainTextEdit):
    typed = Signal()
    moved = Signal()  # the user put the cursor elsewhere

    def __init__(self) -> None:
        super().__init__()
        self._characters = ServiceCharacters()
        self._problems: list[tuple[Problem, QTextCursor]] = []
        self._highlight: list[QTextCursor] = []
        self.setFont(fixed_font())
        self.setUndoRedoEnabled(False)  # typing and pointing share the composer's history
        self.setTabChangesFocus(True)
        self.setAcceptDrops(False)
        self.setWordWrapMode(QTextOption.WrapMode.WrapAnywhere)
        self.document().setDocumentMargin(8)
        self.textChanged.connect(self._colour)
        self.textChanged.connect(self.typed)
        self.cursorPositionChanged.connect(self._announce_move)
        self.verticalScrollBar().valueChanged.connect(self._colour)
        theme().changed.connect(self._colour)
        theme().changed.connect(self._mark)

    def text(self) -> str:
        # Unlike `toPlainText`, this leaves no-break spaces as they are.
        return self.document().toRawText().replace("\u2029", "\n")

    def set_text(self, text: str) -> None:
        """Replaces only what differs, which keeps the view and the cursor where they are."""
        if (old := self.text()) == text:
            return
        same = _common_start(old, text)
        tail = _common_start(old[same:][::-1], text[same:][::-1])
        cursor = QTextCursor(self.document())
        cursor.setPosition(utf16_length(old[:same]))
        cursor.setPosition(utf16_length(old[: len(old) - tail]), QTextCursor.MoveMode.KeepAnchor)
        with QSignalBlocker(self):
            cursor.insertText(text[same : len(text) - tail])
            if not old:
                self.moveCursor(QTextCursor.MoveOperation.Start)
        self._colour()

    def byte_at_cursor(self) -> int:
        cursor = self.textCursor()
        position = cursor.position() - (cursor.atBlockEnd() and not cursor.atBlockStart())
        before = self.text().encode("utf-16-le", "replace")[: 2 * position]
        return len(before.decode("utf-16-le", "ignore").encode())

    def _cursors(self, spans: Sequence[Span]) -> list[QTextCursor]:
        data = self.text().encode(errors="replace") if spans else b""
        is_ascii, last = data.isascii(), self.document().characterCount() - 1
        cursors = []
        for span in spans:
            start, end = (
                at if is_ascii else utf16_length(data[:at].decode(errors="ignore")) for at in span
            )
            cursor = QTextCursor(self.document())
            cursor.setPosition(min(max(start - (start == end), 0), last))
            cursor.setPosition(min(end, last), QTextCursor.MoveMode.KeepAnchor)
            cursors.append(cursor)
        return cursors

    def show_problems(
        self, problems: Sequence[Problem], characters: ServiceCharacters | None
    ) -> None:
        self._characters = characters or self._characters
        problems = problems[:_MARKED_PROBLEMS]
        cursors = self._cursors([each.span for each in problems])
        self._problems = list(zip(problems, cursors, strict=True))
        self._mark()
        self._colour()

    def highlight(self, span: Span | None) -> None:
        """Mark the line of a report, and bring it into view unless the user is typing."""
        self._highlight = self._cursors([Span(span.start, span.start + 1)] if span else [])
        for cursor in self._highlight:
            cursor.setPosition(cursor.selectionStart())
            if not self.hasFocus():
                self.setTextCursor(cursor)
        self._mark()

    def _mark(self) -> None:
        line = QTextCharFormat()
        line.setBackground(QColor(colours().selection))
        line.setProperty(QTextFormat.Property.FullWidthSelection, True)
        self.setExtraSelections(
            [_selection(cursor, line) for cursor in self._highlight]
            + [_selection(cursor, _problem_look(problem)) for problem, cursor in self._problems]
        )

    def _announce_move(self) -> None:
        if self.hasFocus():
            self.moved.emit()

    def _colour(self) -> None:
        block, chosen = self.firstVisibleBlock(), colours()
        for _row in range(self.viewport().height() // self.fontMetrics().height() + 2):
            if not block.isValid():
                break
            text = block.text()[:_COLOURED_LENGTH]
            state = hash((text, self._characters, chosen.base)) & 0x7FFFFFFF
            if block.userState() != state or not block.layout().formats():
                tokens = EdifactLexer.segment_tokens(text, self._characters)
                if text.startswith("UNA") and len(text) <= 9:
                    tokens = iter([(0, LINE_TOKENS[LineKind.ADVICE], text)])
                formats = [
                    token_format(utf16_length(text[:at]), utf16_length(part), token, chosen)
                    for at, token, part in tokens
                ]
                block.setUserState(state)
                block.layout().setFormats(formats)
                with QSignalBlocker(self):
                    self.document().markContentsDirty(block.position(), block.length())
            block = block.next()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._colour()

    def event(self, event: QEvent) -> bool:
        is_override = event.type() == QEvent.Type.ShortcutOverride
        if is_override and isinstance(event, QKeyEvent) and any(map(event.matches, _HISTORY_KEYS)):
            event.ignore()  # leave these keys to the window's Undo and Redo
            return False
        return super().event(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = self.createStandardContextMenu()
        for action in menu.actions()[:3]:  # Qt's own Undo and Redo, and the line below them
            menu.removeAction(action)
        menu.exec(event.globalPos())
        menu.deleteLater()


def _problem_look(problem: Problem) -> QTextCharFormat:
    look = QTextCharFormat()
    look.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
    look.setUnderlineColor(QColor(colours().ink("caution" if problem.is_warning else "bad")))
    if not problem.is_warning:
        look.setBackground(QColor(colours().bad_mark))
    return look


def _selection(cursor: QTextCursor, look: QTextCharFormat) -> QTextEdit.ExtraSelection:
    selection = QTextEdit.ExtraSelection()
    selection.cursor, selection.format = cursor, look
    return selection


def _common_start(first: str, second: str) -> int:
    """Halves the distance rather than walking it, since a draft can have megabytes."""
    low, high = 0, min(len(first), len(second))
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if first[low:middle] == second[low:middle] else (low, middle - 1)
    return low
