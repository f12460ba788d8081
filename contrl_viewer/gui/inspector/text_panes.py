"""The file and its answer as text, below the tree. They are shown only on request."""

from PySide6.QtCore import QByteArray
from PySide6.QtWidgets import QWidget

from contrl_viewer.answers.answer import Answer
from contrl_viewer.gui.inspector.content.case import Case
from contrl_viewer.gui.parts.widgets import ACROSS, Pane, Splitter, store_layout, stored_layout
from contrl_viewer.gui.subject.raw.source_view import SourceView

_SETTING = "shows text"


class TextPanes(Splitter):
    def __init__(self, subject_pane: QWidget) -> None:
        self.answer_source = SourceView()
        self._answer_pane = Pane("Answer", self.answer_source)
        super().__init__("sources", ACROSS, (subject_pane, 60), (self._answer_pane, 40))
        self.answer: Answer | None = None
        self._is_wanted = not stored_layout(_SETTING).isEmpty()
        self.setVisible(self._is_wanted)

    def toggle(self) -> None:
        self._is_wanted = self.isHidden()
        store_layout(_SETTING, QByteArray(b"yes" * self._is_wanted))
        self.setVisible(self._is_wanted)

    def show_answer(self, answer: Answer | None, case: Case) -> None:
        """An answer that is open alone has no tree, so its text is all there is to show."""
        self.answer, document = answer, answer.document if answer else None
        lines = case.lines[document] if document else None
        self.answer_source.show_lines(lines, "Drop the partner's answer here, or paste it.")
        self.answer_source.show_marks(case.answers.marks[document] if document else [])
        self._answer_pane.name_file(document)
        self.setVisible(self._is_wanted or case.subject_lines is None)
