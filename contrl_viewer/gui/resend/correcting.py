"""Correcting the place at the cursor: on the card, or in its row of the tree."""

from collections.abc import Callable, Iterator
from enum import Enum, auto
from functools import partial

from PySide6.QtCore import QObject, Signal

from contrl_viewer.check.fault import Code
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.place import Place
from contrl_viewer.errors import InputError
from contrl_viewer.gui.parts.commands import Handlers
from contrl_viewer.gui.parts.widgets import named
from contrl_viewer.gui.resend.bulk_edit import BulkEdit
from contrl_viewer.gui.resend.session import Session
from contrl_viewer.gui.resend.views.card import Card, Offer
from contrl_viewer.gui.resend.views.field import Field
from contrl_viewer.gui.resend.views.todo_list import state_glyph
from contrl_viewer.gui.subject.structure.cells import VALUE_COLUMN
from contrl_viewer.gui.subject.structure.tree import SubjectTree
from contrl_viewer.resend import edits
from contrl_viewer.resend.checking.todo import Item, Task
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.excerpt import CopyExcerpt
from contrl_viewer.resend.fixes.offers import fixes_at
from contrl_viewer.resend.parts import StablePlace
from contrl_viewer.resend.typing_help import (
    Hint,
    codes_at,
    example_of,
    segment_hint,
    start_of_missing,
    typed_form,
    value_hint,
    value_place,
)
from contrl_viewer.wording import capitalised, sentences


class _Mode(Enum):
    NOTHING = auto()
    VALUE = auto()
    SEGMENT = auto()
    NEW_SEGMENT = auto()


_EDITS: dict[_Mode, Callable[[CopyExcerpt, Place, str], Copy]] = {
    _Mode.VALUE: edits.set_value,
    _Mode.SEGMENT: edits.rewrite_segment,
    _Mode.NEW_SEGMENT: edits.insert_segment,
}


class Correcting(QObject):
    next_wanted = Signal()
    include_wanted = Signal()
    refused = Signal(str)

    def __init__(self, session: Session, tree: SubjectTree, bulk_edit: BulkEdit) -> None:
        super().__init__(session)
        self._session, self._cursor = session, session.cursor
        self._tree, self._bulk_edit = tree, bulk_edit
        self._mode, self._place = _Mode.NOTHING, self._cursor.place
        self._example = ""  # of a segment that is missing
        self._shown: tuple[CopyExcerpt, StablePlace] | None = None
        self.card = Card()
        self.cell = named(Field(tree.viewport()), "New value")
        self.cell.hide()
        for field in (self.card.field, self.cell):
            field.textChanged.connect(self._show_hint)
            field.left.connect(self._leave)
        self.card.field.entered.connect(self._enter)
        self.card.field_gone.connect(self.focus)
        self.card.field.cancelled.connect(tree.setFocus)
        self.cell.entered.connect(self._enter_in_row)
        self.cell.cancelled.connect(tree.setFocus)
        tree.verticalScrollBar().valueChanged.connect(self._place_cell)
        tree.header().sectionResized.connect(self._place_cell)
        tree.activated.connect(self._activate)

    @property
    def _field(self) -> Field:
        return self.card.field if self.cell.isHidden() else self.cell

    @property
    def _rulebook(self) -> Rulebook:
        assert self._place is not None
        return self._session.library.rulebook_at(self._place)

    @property
    def is_typing(self) -> bool:
        return self._field.is_changed

    def show(self) -> None:
        """What is being typed stays, unless the cursor or the copy has changed."""
        cursor = self._cursor
        if self._shown != (cursor.excerpt, cursor.spot):
            self._shown = cursor.excerpt, cursor.spot
            self._offer_text()
        place, entry = self._place, cursor.entry
        where = capitalised(str(place or ""))
        if not (cursor.is_editable or (entry and entry[1].loss)):
            text = "It is not part of the file that you will save."
            self.card.show_place("note", "Left out", where, text)
            include = self.include_wanted.emit
            self.card.show_offers(("Include it", include) if cursor.excerpt.key >= 0 else None, [])
        elif entry:
            task, item = entry
            text = sentences(item.explanation, self._example)
            self.card.show_place(state_glyph(task, item.state), task.title, where, text)
            self.card.show_offers(self._for_all(task, item), [*self._fixes(task, item)])
        else:
            self.card.show_place("", *self._about(place, where))
            self.card.show_offers(None, [])
        items = entry[0].items if entry else ()
        self.card.show_counter(items.index(entry[1]) + 1 if entry else 0, len(items))

    def _about(self, place: Place | None, where: str) -> tuple[str, str, str]:
        if place is None or self._mode == _Mode.NOTHING:
            return where, "", "Choose a value or a segment below to change it."
        if self._mode == _Mode.NEW_SEGMENT:
            return "New segment", where, "Type it as it stands in a file, and press Enter."
        if self._mode == _Mode.SEGMENT:
            layout = self._rulebook.layout_at(place)
            text = "Edit the segment as it stands in the file, or open it below for its values."
            return layout.name if layout else "Segment", where, text
        spec = self._rulebook.spec_at(place)
        text = "Type the value as plain text, and press Enter."
        return capitalised(spec.label) if spec else "Value", where, text

    def _offer_text(self) -> None:
        place, self._mode, text, codes = self._cursor.place, _Mode.NOTHING, "", {}
        self._place, self._example = place, ""
        if place and self._cursor.is_editable:
            if place.is_gap:
                self._mode, entry = _Mode.NEW_SEGMENT, self._cursor.entry
                if entry:
                    text = start_of_missing(
                        entry[1], place, self._rulebook, self._session.precedents
                    )
                    self._example = example_of(text[:3], place, self._session.precedents)
            elif place.element:
                self._place = place = value_place(place, self._rulebook)
                self._mode, text = _Mode.VALUE, typed_form(place)
                codes = codes_at(place, self._session.library, self._session.precedents)
            elif place.segment:
                self._mode, text = _Mode.SEGMENT, typed_form(place)
        self.cell.offer("", {})
        self.card.field.offer(text, codes)
        self.card.show_field(is_shown=self._mode != _Mode.NOTHING)
        self._show_hint()

    def _show_hint(self) -> None:
        hint, text = Hint(""), self._field.text()
        if self._place and self._mode != _Mode.NOTHING:
            make = value_hint if self._mode == _Mode.VALUE else segment_hint
            hint = make(text, self._place, self._rulebook)
        self.card.show_hint(hint)

    def _for_all(self, task: Task, item: Item) -> Offer | None:
        count, place, field = len(task.items), self._place, self.card.field
        if count < 2 or item.loss or place is None or self._mode == _Mode.NOTHING:
            return None
        run = self._bulk_edit
        if item.focus.is_gap:
            return f"Insert in all {count:,}…", lambda: run.insert(task, self._taken(field))
        if item.focus.element and self._mode == _Mode.VALUE:
            return f"Use in all {count:,}…", lambda: run.replace(task, item, self._taken(field))
        if item.focus.element or item.focus.is_whole:
            return None
        return f"Delete all {count:,}…", partial(run.delete, task)

    def _taken(self, field: Field) -> str:
        """The preview takes over what is typed, which leaving the field would otherwise apply."""
        text = field.text()
        self._offer_text()
        return text

    def _fixes(self, task: Task, item: Item) -> Iterator[Offer]:
        spot, code = item.target
        losses = self._session.review.losses
        if code == Code.WRONG_COUNT:
            keys = {each.spot.key for each in task.items}
            alike = [each for each in losses if each.spot.key in keys]
            if here := [each for each in alike if each.spot.key == spot.key]:
                yield "Send what is here…", partial(self._bulk_edit.confirm_losses, here)
                if alike[1:]:
                    yield (
                        f"The same for all {len(alike):,}…",
                        partial(self._bulk_edit.confirm_losses, alike),
                    )
        place = self._cursor.excerpt.place_of(spot) if item.state.is_open else None
        for fix in (
            fixes_at(self._cursor.excerpt, place, code, self._session.library) if place else ()
        ):
            if fix.doubt or len(task.items) > 1:
                yield f"{fix.title}…", partial(self._bulk_edit.fix, task, fix)
            else:
                yield fix.title, partial(self._session.change, fix.result, fix.title)

    def commit(self) -> bool:
        """Apply what is typed. False if it cannot be, which the hint then explains."""
        field, place = self._field, self._place
        if not (field.is_changed and place and self._mode in _EDITS):
            return True
        excerpt = self._cursor.excerpt
        try:
            copy = _EDITS[self._mode](excerpt, place, field.text())
        except InputError as error:
            self.card.show_hint(Hint(str(error), is_problem=True))
            self.refused.emit(str(error))
            return False
        key = self._cursor.spot.key
        if self._mode == _Mode.NEW_SEGMENT:
            self._cursor.spot = StablePlace(key, min(copy.part(key).indexes))
        field.offer(field.text(), {})
        self._shown = None
        self._session.change(copy, f"the edit of {place}")
        self.show()
        return True

    def _enter(self) -> None:
        if self.is_typing:
            self.commit()
        else:
            self.next_wanted.emit()

    def _enter_in_row(self) -> None:
        if self.commit():
            self._tree.setFocus()

    def _leave(self) -> None:
        if not self.commit():
            self._offer_text()
        self.cell.hide()
        self._show_hint()

    def focus(self) -> None:
        if self._mode != _Mode.NOTHING:
            self.card.field.setFocus()
        else:
            (self._tree if self.card.next.isHidden() else self.card.next).setFocus()
        if self._mode == _Mode.VALUE:
            self.card.field.selectAll()

    def _activate(self) -> None:
        """A row with rows inside it opens instead."""
        if not self._tree.model().hasChildren(self._tree.currentIndex().siblingAtColumn(0)):
            self._edit_in_row()

    def _edit_in_row(self) -> None:
        if self._mode == _Mode.NOTHING or not self._tree.hasFocus():
            self.focus()
            return
        self._tree.scrollTo(self._tree.currentIndex())
        self.cell.offer(self.card.field.text(), self.card.field.codes)
        self._place_cell()
        self.cell.show()
        self.cell.setFocus()
        self.cell.selectAll()

    def _place_cell(self) -> None:
        rect = self._tree.visualRect(self._tree.currentIndex().siblingAtColumn(VALUE_COLUMN))
        rect.setRight(self._tree.viewport().width() - 2)
        self.cell.setGeometry(rect)

    def handlers(self) -> Handlers:
        place = self._place
        if place is None or self._mode == _Mode.NOTHING:
            return {}
        handlers: Handlers = {"correct_value": self._edit_in_row}
        if place.segment:
            handlers["edit_segment"] = partial(self._type_segment, is_new=False)
        if place.segment and place.message:
            handlers["insert_segment"] = partial(self._type_segment, is_new=True)
        if place.segment and place.tag not in edits.FRAMING:
            handlers |= {
                "delete_segment": partial(self._act, "deleting", edits.delete_segment),
                "segment_up": partial(self._act, "moving", partial(edits.move_segment, step=-1)),
                "segment_down": partial(self._act, "moving", partial(edits.move_segment, step=1)),
            }
        return handlers

    def _type_segment(self, *, is_new: bool) -> None:
        if self.commit() and self._place:
            excerpt = self._cursor.excerpt
            key, index = excerpt.row_at(self._place)
            index -= is_new and self._place.tag == "UNT"
            self._session.go_to(StablePlace(key, excerpt.copy.part(key).rows[index].origin, is_new))
            self.focus()

    def _act(self, what: str, edit: Callable[[CopyExcerpt, Place], Copy]) -> None:
        if self.commit() and self._place:
            where = self._place.whole_segment()
            self._session.change(edit(self._cursor.excerpt, where), f"{what} {where}")
