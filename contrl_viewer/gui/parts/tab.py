"""What the main window needs of a tab."""

from collections.abc import Callable, Sequence
from operator import itemgetter

from PySide6.QtCore import Signal
from PySide6.QtGui import QFocusEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QWidget

from contrl_viewer.contrl.codes import Meaning
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import Place
from contrl_viewer.gui.parts import prompts
from contrl_viewer.gui.parts.commands import Handlers
from contrl_viewer.gui.parts.tab_order import order_tab_stops
from contrl_viewer.gui.parts.tasks import Tasks
from contrl_viewer.gui.parts.widgets import Splitter


class Tab(QWidget):
    changed = Signal()  # its title, or what can be done in it
    said = Signal(str)  # a line for the status bar

    def __init__(self, library: Library) -> None:
        super().__init__()
        self.library = library
        self.tasks = Tasks(self)
        self.tasks.failed.connect(self.tell)
        self.glyph = "note"

    @property
    def title(self) -> str:
        raise NotImplementedError

    @property
    def is_modified(self) -> bool:
        return False

    def tell(self, text: str) -> None:
        prompts.tell(self.window(), text)

    def handlers(self) -> Handlers:
        """The commands that can be used just now."""
        raise NotImplementedError

    def checked(self) -> set[str]:
        return set()

    def step_label(self) -> str:
        return ""

    def selected_code(self) -> Meaning | None:
        """What F1 opens on."""
        return None

    def panes(self) -> Sequence[QWidget]:
        """What F6 steps through."""
        raise NotImplementedError

    def use_library(self, library: Library) -> None:
        self.library = library

    def wanted_releases(self) -> Sequence[str]:
        """The UN directories that would tell more about what is open."""
        return ()

    def may_close(self) -> bool:
        return True

    def rescue(self) -> None:
        """Put unsaved work on disk now, since something has gone wrong."""

    def shut_down(self) -> None:
        self.tasks.drop_all()
        for splitter in self.findChildren(Splitter):
            splitter.remember()

    def focusInEvent(self, event: QFocusEvent) -> None:
        # With a focus proxy instead, Qt would let Tab skip all that stands before it.
        self.take_focus()

    def take_focus(self) -> None:
        self.panes()[0].setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        order_tab_stops(self)

    def focusNextPrevChild(self, is_next: bool) -> bool:
        order_tab_stops(self)  # buttons come and go
        return super().focusNextPrevChild(is_next)

    def focus_next_pane(self) -> None:
        panes = [pane for pane in self.panes() if pane.isVisible()]
        focused = QApplication.focusWidget()
        index = panes.index(focused) if focused in panes else -1
        panes[(index + 1) % len(panes)].setFocus()


def stepping(
    findings: Sequence[Finding],
    current: Finding | None,
    select: Callable[[Finding], None],
    place: Place | None = None,
) -> Handlers:
    """Steps along the list; from a `place` that is no finding, to the nearest one in the file."""

    def step(by: int) -> None:
        if current in findings:
            select(findings[(findings.index(current) + by) % len(findings)])
            return
        # What lies inside the selection comes next, so it counts as starting just before itself.
        here = place.span.start - 0.5 if place else -1
        distances = (
            (by * (each.anchor.span.start - here), each) for each in findings if each.anchor
        )
        ahead = (pair for pair in distances if pair[0] > 0)
        select(min(ahead, key=itemgetter(0), default=(0, findings[min(by, 0)]))[1])

    return {"next_error": lambda: step(1), "previous_error": lambda: step(-1)} if findings else {}


def step_label(findings: Sequence[object], current: object) -> str:
    if current in findings:
        return f"{findings.index(current) + 1:,} of {len(findings):,}"
    return f"– of {len(findings):,}" if findings else "No errors"
