"""Typing a position as a CONTRL gives it."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QSpinBox, QWidget

from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.edifact.place import Place, message_place, position_place
from contrl_viewer.errors import InputError
from contrl_viewer.gui.parts.widgets import Dialog, column, dialog_buttons, label
from contrl_viewer.wording import capitalised, counted, quoted


@dataclass(frozen=True)
class Position:
    group: str
    message: str
    identifier: str
    segment: int | None
    is_gap: bool
    element: int | None
    component: int | None
    occurrence: int | None
    tag: str
    group_parties: tuple[str, str]
    near: Message | None = None  # preferred among messages of one reference

    def place_in(self, interchanges: list[Interchange]) -> Place:
        message = self._message(interchanges)
        if self.segment is None:
            return message_place(message)
        count = len(message.counted_starts)
        if self.segment > count:
            raise InputError(f"{capitalised(str(message))} has only {counted(count, 'segment')}.")
        place = position_place(message, self.segment)
        if self.is_gap:
            return place.gap_after()
        return (
            place.inside(self.element, self.component, self.occurrence) if self.element else place
        )

    def _message(self, interchanges: list[Interchange]) -> Message:
        if (near := self.near) and near.interchange in interchanges:
            group = near.group.reference if near.group else ""
            if near.reference == self.message and self.group in ("", group):
                return near
        for interchange in interchanges:
            for index, reference in enumerate(interchange.references):
                if reference == self.message:
                    message = interchange.message(index)
                    if not self.group or (message.group and message.group.reference == self.group):
                        return message
        within = f" in group {quoted(self.group)}" if self.group else ""
        raise InputError(f"There is no message {quoted(self.message)}{within}.")


class PositionDialog(Dialog):
    """Stays open, and says why, if `use` refuses the position with an InputError."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        start: Place | None,
        use: Callable[[Position], None],
        *,
        is_for_report: bool = False,
    ) -> None:
        super().__init__(parent, title)
        self._use = use
        self._near = start.message if start else None
        self.group = QLineEdit(start.group.reference if start and start.group else "")
        self.message = QLineEdit(start.message.reference if start and start.message else "")
        self.group_sender = QLineEdit(placeholderText="Only with a group")
        self.group_recipient = QLineEdit(placeholderText="Only with a group")
        self.identifier = QLineEdit(placeholderText="INVOIC:D:96A:UN")
        self.tag = QLineEdit(placeholderText="UNH, UNT, UNB, UNZ…")
        self.is_gap = QCheckBox("A segment is m&issing after it")
        given = (
            (start.position, start.element, start.component, start.occurrence)
            if start and is_for_report
            else (None,) * 4
        )
        self.segment, self.element, self.component, self.occurrence = map(_number_box, given)
        self.problem = label(wraps=True)
        needs_references = is_for_report and start is None
        form = QFormLayout()
        for name, widget, is_shown in (
            ("&Group", self.group, needs_references or bool(start and start.interchange.groups)),
            ("Its se&nder", self.group_sender, needs_references),
            ("Its re&cipient", self.group_recipient, needs_references),
            ("&Message reference", self.message, True),
            ("Message i&dentifier", self.identifier, needs_references),
            ("&Segment (UNH is 1)", self.segment, True),
            ("", self.is_gap, is_for_report),
            ("or service segmen&t", self.tag, needs_references),
            ("&Element (the tag is 1)", self.element, True),
            ("Com&ponent", self.component, True),
            ("Occu&rrence", self.occurrence, True),
        ):
            form.addRow(name, widget)
            form.setRowVisible(widget, is_shown)
        buttons = dialog_buttons(self, "Choose a code…" if is_for_report else "Go")
        self.setLayout(column(form, self.problem, buttons, margin=14, spacing=8))
        self.setMinimumWidth(380)
        self._focus_first()

    def repeat_references(self, earlier: Position) -> None:
        """Without a subject, one report after another is about the same message."""
        edits = self.group, self.group_sender, self.group_recipient, self.message, self.identifier
        texts = earlier.group, *earlier.group_parties, earlier.message, earlier.identifier
        for edit, text in zip(edits, texts, strict=True):
            edit.setText(text)
        self._focus_first()

    def _focus_first(self) -> None:
        first = self.segment if self.message.text() else self.message
        first.setFocus()
        first.selectAll()

    def accept(self) -> None:
        try:
            self._use(self._position())
        except InputError as error:
            self.problem.setText(str(error))
        else:
            super().accept()

    def _position(self) -> Position:
        boxes = self.segment, self.element, self.component, self.occurrence
        segment, element, component, occurrence = (box.value() or None for box in boxes)
        edits = self.group, self.message, self.identifier, self.tag
        group, message, identifier, tag = (edit.text().strip() for edit in edits)
        is_gap = self.is_gap.isChecked()
        if (component or occurrence) and not element:
            raise InputError("A component or an occurrence needs its element.")
        if (element or is_gap) and not (segment or tag):
            raise InputError("Give the segment too.")
        numbers = segment, is_gap, element, component, occurrence
        parties = self.group_sender.text(), self.group_recipient.text()
        return Position(group, message, identifier, *numbers, tag.upper(), parties, self._near)


def _number_box(value: int | None) -> QSpinBox:
    box = QSpinBox(maximum=99_999_999)
    box.setSpecialValueText("–")
    box.setValue(min(value or 0, box.maximum()))
    return box
