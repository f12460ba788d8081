"""Work in progress: a history of immutable states, with the latest kept on disk until saved."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from contrl_viewer.errors import InputError
from contrl_viewer.gui.editing.draft_file import DraftFile
from contrl_viewer.storage.drafts import StoredDraft, StoredSubject

State = TypeVar("State")

_LONGEST_UNKEPT_MS = 2000


class History(QObject, Generic[State]):
    stepped = Signal()  # `state` is another one

    def __init__(
        self,
        parent: QObject,
        state: State,
        draft_file: DraftFile,
        subject: StoredSubject,
        record: Callable[[State], dict[str, Any]],
        *,
        is_modified: bool = False,
    ) -> None:
        """`record` gives a state as JSON data. One that starts modified is kept at once."""
        super().__init__(parent)
        self.keeping_problem = ""
        self._draft_file, self._subject, self._record = draft_file, subject, record
        self._steps = [(state, "")]
        self._index = 0
        self._saved: State | None = None if is_modified else state
        self._overdue = QTimer(self, singleShot=True, interval=_LONGEST_UNKEPT_MS)
        self._overdue.timeout.connect(self.keep)
        if is_modified:
            self.keep()

    @property
    def state(self) -> State:
        return self._steps[self._index][0]

    @property
    def is_modified(self) -> bool:
        return self.state is not self._saved

    @property
    def can_undo(self) -> bool:
        return self._index > 0

    @property
    def can_redo(self) -> bool:
        return self._index + 1 < len(self._steps)

    def push(self, state: State, text: str = "", *, keeps_later: bool = False) -> None:
        """`text` names the step when it is undone. `keeps_later` spares typing the disk."""
        self._index += 1
        self._steps[self._index :] = [(state, text)]
        self._announce(keeps_later)

    def amend(self, state: State, *, keeps_later: bool = False) -> None:
        """Go on with the latest step, so that both are undone together."""
        self._steps[self._index :] = [(state, self._steps[self._index][1])]
        self._announce(keeps_later)

    def restate(self, state: State) -> None:
        """Put an equivalent state in place of the present one: no step, and nothing to save."""
        if not self.is_modified:
            self._saved = state
        self._steps[self._index] = (state, self._steps[self._index][1])
        self.stepped.emit()

    def undo(self) -> str:
        """Returns the name of the step, as does `redo`."""
        self._index -= 1
        text = self._steps[self._index + 1][1]
        self._announce()
        return text

    def redo(self) -> str:
        self._index += 1
        text = self._steps[self._index][1]
        self._announce()
        return text

    def _announce(self, keeps_later: bool = False) -> None:
        if not keeps_later:
            self.keep()
        elif not self._overdue.isActive():
            self._overdue.start()
        self.stepped.emit()

    def mark_saved(self, state: State) -> None:
        """The state that went into the file, which need not be the present one any more."""
        self._saved = state
        self.keep()

    def keep(self) -> None:
        self._overdue.stop()
        try:
            if self.is_modified:
                self._draft_file.keep(StoredDraft(self._record(self.state), self._subject))
            else:
                self._draft_file.discard()
            self.keeping_problem = ""
        except InputError as error:
            fate = "would not survive a crash" if self.is_modified else "will be recovered again"
            self.keeping_problem = f"This draft {fate}. {error}"

    def end(self) -> None:
        """Raises InputError if the copy on disk stays."""
        self._overdue.stop()
        self._draft_file.discard()
