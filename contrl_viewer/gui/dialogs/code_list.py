"""A searchable list of codes with their descriptions, for the picker and the reference."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QTextBrowser, QWidget

from contrl_viewer.contrl.codes import Meaning, all_actions, all_errors
from contrl_viewer.contrl.profiles import profiles
from contrl_viewer.contrl.report import Level
from contrl_viewer.export.as_html import escaped
from contrl_viewer.gui.dialogs.chooser import FilterField
from contrl_viewer.gui.parts.theme import colours
from contrl_viewer.gui.parts.widgets import Dialog, column, dialog_buttons, named, row
from contrl_viewer.wording import listed


class CodeList(QWidget):
    def __init__(self, entries: list[tuple[str, Meaning]], *, is_reference: bool = False) -> None:
        """Each entry is the text of a row, and what it stands for."""
        super().__init__()
        self._entries = entries
        self._is_reference = is_reference
        self.list = named(QListWidget(), "Codes")
        self.list.setSpacing(2)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.search = FilterField("Search by number or words", self.list)
        self.description = named(QTextBrowser(), "Description")
        self.description.document().setDocumentMargin(10)
        self.search.textChanged.connect(self._fill)
        self.list.currentRowChanged.connect(self._describe)
        self.setLayout(column(self.search, row(self.list, self.description), spacing=8))
        self.setFocusProxy(self.search)
        self._fill("")

    def current(self) -> Meaning | None:
        item = self.list.currentItem()
        return self._entries[item.data(Qt.ItemDataRole.UserRole)][1] if item else None

    def select(self, meaning: Meaning) -> None:
        self.search.clear()
        rows = (n for n, (_text, each) in enumerate(self._entries) if each == meaning)
        self.list.setCurrentRow(next(rows, 0))

    def _fill(self, query: str) -> None:
        words = query.lower().split()

        def distance(text: str, meaning: Meaning) -> int | None:
            if query.strip().isdigit():
                return int(meaning.code != words[0]) if meaning.code.startswith(words[0]) else None
            haystacks = (text.lower(), f"{text} {meaning.meaning} {meaning.source}".lower())
            return next(
                (n for n, each in enumerate(haystacks) if all(w in each for w in words)), None
            )

        found = [
            (d, index)
            for index, entry in enumerate(self._entries)
            if (d := distance(*entry)) is not None
        ]
        self.list.clear()
        for _distance, index in sorted(found):
            item = QListWidgetItem(self._entries[index][0])
            item.setData(Qt.ItemDataRole.UserRole, index)
            self.list.addItem(item)
        self.list.setCurrentRow(0)
        self._describe()

    def _describe(self) -> None:
        meaning = self.current()
        if meaning is None:
            self.description.setPlainText("No code fits that search.")
            return
        facts = {"What the sender should do": meaning.advice}
        if self._is_reference:
            facts |= {"Source": meaning.source, **_usage(meaning)}
        quiet = colours().quiet
        self.description.setHtml(
            f"<h3>{escaped(meaning.title)} (code {escaped(meaning.code)})</h3>"
            f"<p>{escaped(meaning.meaning)}</p>"
            + "".join(
                f'<p><span style="color: {quiet}">{name}:</span> {escaped(text)}</p>'
                for name, text in facts.items()
            )
        )


def _usage(meaning: Meaning) -> dict[str, str]:
    usage = {}
    for profile in profiles().values():
        listed_at = profile.actions_at if meaning.effect else profile.codes_at
        levels = [level.value for level in Level if meaning.code in listed_at(level)]
        if levels and profile.key in (meaning.profiles or profiles()):
            usage[profile.name] = listed(levels)
    return usage


class CodeReference(Dialog):
    def __init__(self, parent: QWidget, first: Meaning | None = None) -> None:
        super().__init__(parent, "Code reference")
        kinds = (("Error", all_errors()), ("Action", all_actions()))
        entries = [
            (f"{kind} {each.code}   {each.title}", each)
            for kind, meanings in kinds
            for each in meanings
        ]
        self.codes = CodeList(entries, is_reference=True)
        self.setLayout(column(self.codes, dialog_buttons(self), margin=14, spacing=8))
        self.resize(800, 500)
        if first:
            self.codes.select(first)
