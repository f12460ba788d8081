"""Choosing the error code for a place."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QWidget

from contrl_viewer.compose.address import Address, expressible, fitting_codes
from contrl_viewer.contrl.codes import error_meanings
from contrl_viewer.contrl.profiles import Profile
from contrl_viewer.gui.dialogs.code_list import CodeList
from contrl_viewer.gui.parts.theme import scaled_font
from contrl_viewer.gui.parts.widgets import STRETCH, Dialog, column, dialog_buttons, label, row
from contrl_viewer.wording import sentences


def code_titles(addresses: list[Address], profile: Profile) -> dict[str, str]:
    """Of the codes that fit them all."""
    lists = {tuple(fitting_codes(address, profile)) for address in addresses}
    codes = (code for code in min(lists) if all(code in each for each in lists))
    return {code: error_meanings(code, profile.key)[0].title for code in codes}


class CodePicker(Dialog):
    def __init__(
        self,
        parent: QWidget,
        what: str,
        address: Address,
        profile: Profile,
        titles: dict[str, str],
        likely: dict[str, str],
        chosen: Callable[[str, bool], None],
    ) -> None:
        """`likely` holds the codes to offer first, each with the reason for it."""
        super().__init__(parent, "What is wrong?")
        self._chosen = chosen
        codes = sorted(titles, key=lambda code: code not in likely)
        self.codes = CodeList(
            [
                (f"{titles[each]} (code {each})", error_meanings(each, profile.key)[0])
                for each in codes
            ]
        )
        self.codes.list.itemDoubleClicked.connect(self.accept)
        written, loss = expressible(address, profile)
        heading = label(what, wraps=True)
        heading.setFont(scaled_font(bold=True))
        reasons = [f"{likely[code]} That is code {code}." for code in codes[:1] if code in likely]
        self.hint = label(sentences(*reasons, loss), wraps=True)
        self.hint.setVisible(bool(self.hint.text()))
        self.accepts = QCheckBox(f"&Accept the {written.owner().level.noun} all the same")
        self.accepts.setEnabled(not profile.error_rejects_all)
        box = dialog_buttons(self, "Report")
        report = box.button(box.StandardButton.Ok)
        report.setEnabled(bool(codes))
        self.codes.list.currentRowChanged.connect(lambda current: report.setEnabled(current >= 0))
        buttons = row(self.accepts, STRETCH, box)
        self.setLayout(column(heading, self.hint, self.codes, buttons, margin=14, spacing=8))
        self.resize(700, 440)
        self.codes.setFocus()

    def accept(self) -> None:
        if meaning := self.codes.current():
            super().accept()
            self._chosen(meaning.code, not self.accepts.isChecked())
