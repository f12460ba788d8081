"""Picking, selecting and copying in the raw text, by mouse and by keyboard."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import QApplication

from contrl_viewer.edifact.lines import LineKind
from contrl_viewer.edifact.segment import Segment
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.gui.subject.raw.source_canvas import SourceCanvas

_COPIED_AS_LINES = 5000  # rows; a larger selection is copied as it stands in the file
_Key = Qt.Key


class SourceView(SourceCanvas):
    picked = Signal(int)  # a byte, chosen by the user

    def __init__(self) -> None:
        super().__init__()
        self._anchor = self._caret = 0
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.viewport().setCursor(Qt.CursorShape.IBeamCursor)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for text, handler in (("Copy", self.copy), ("Select all", self.select_all)):
            action = QAction(text, self)
            action.triggered.connect(handler)
            self.addAction(action)

    def select(self, span: Span | None, *, is_gap: bool = False) -> None:
        super().select(span, is_gap=is_gap)
        if span and not span.start <= self._caret < span.end:
            self._caret = max(0, span.start - is_gap)
            self._anchor = self._caret
        if span and self.lines:
            line = self.lines.line(self.lines.row_at(span.start))
            text = line.interchange.tokenizer.written(
                line.span.start, min(line.span.end, line.span.start + 200)
            )
            self.setAccessibleDescription(text if line.kind != LineKind.OBJECT else "")

    def select_all(self) -> None:
        if self.lines:
            self._anchor = 0
            self._extend_to(len(self.lines.document.source.data))

    def copy(self) -> None:
        span = self.text_selection or self.current
        if not (span and self.lines):
            return
        rows = range(
            self.lines.row_at(span.start), self.lines.row_at(max(span.end - 1, span.start)) + 1
        )
        if len(rows) > _COPIED_AS_LINES:
            text = self.lines.line(rows[0]).interchange.tokenizer.written(*span)
        else:
            text = "\n".join(
                line.interchange.tokenizer.written(
                    max(line.span.start, span.start), min(line.span.end, span.end)
                ).rstrip("\r\n")
                for line in map(self.lines.line, rows)
                if line.kind != LineKind.OBJECT
            )
        QApplication.clipboard().setText(text.encode(errors="replace").decode())

    def _extend_to(self, offset: int) -> None:
        self._caret = offset
        edges = sorted((self._anchor, offset))
        self.text_selection = Span(*edges) if edges[0] < edges[1] else None
        self.viewport().update()

    def _pick(self, offset: int) -> None:
        self._anchor = self._caret = offset
        self.text_selection = None
        self.picked.emit(offset)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.lines is None or (
            event.button() != Qt.MouseButton.LeftButton and self.text_selection
        ):
            return
        boundary = self.offset_at(event.position(), between=True)
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._extend_to(boundary)
            return
        scrolled = self.verticalScrollBar().value()
        self._pick(self.offset_at(event.position()))
        self.verticalScrollBar().setValue(scrolled)  # the text must not move under the pointer
        self._anchor = boundary

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.lines and event.buttons() & Qt.MouseButton.LeftButton:
            point = event.position()
            self.scroll_by((point.y() > self.viewport().height()) - (point.y() < 0))
            self._extend_to(self.offset_at(point, between=True))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        extends = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.matches(QKeySequence.StandardKey.SelectAll):
            self.select_all()
        elif (target := self._target_of(event.key(), extends=extends)) is None:
            event.ignore()
        elif extends:
            self._extend_to(target)
            self.scroll_to(Span(target, target))
        else:
            self._pick(target)

    def _target_of(self, key: int, *, extends: bool) -> int | None:
        if self.lines is None:
            return None
        rows = len(self.lines)
        steps: dict[int, int] = {
            _Key.Key_Up: -1,
            _Key.Key_Down: 1,
            _Key.Key_PageUp: -self.visible_rows,
            _Key.Key_PageDown: self.visible_rows,
            _Key.Key_Home: -rows,
            _Key.Key_End: rows,
        }
        row = self.lines.row_at(self._caret)
        if key in steps:
            span = self.lines.line(min(max(row + steps[key], 0), rows - 1)).span
            return span.end if extends and row + steps[key] >= rows else span.start
        if key not in (_Key.Key_Left, _Key.Key_Right):
            return None
        step = 1 if key == _Key.Key_Right else -1
        if extends:
            return min(max(self._caret + step, 0), len(self.lines.document.source.data))
        return self._neighbouring_value(row, step)

    def _neighbouring_value(self, row: int, step: int) -> int:
        assert self.lines is not None
        line = self.lines.line(row)
        if line.kind != LineKind.SEGMENT:
            return line.span.start
        tokenizer = line.interchange.tokenizer
        separators = tokenizer.characters.separators
        end = Segment(tokenizer, *line.span).end
        marks = tokenizer.service_marks(line.span.start, min(end, self._caret + 4096))
        starts = [
            line.span.start,
            *(m.end for m in marks if tokenizer.data[m.start] in separators and m.end < end),
        ]
        here = max(
            index for index, start in enumerate(starts) if start <= max(self._caret, starts[0])
        )
        return starts[min(max(here + step, 0), len(starts) - 1)]
