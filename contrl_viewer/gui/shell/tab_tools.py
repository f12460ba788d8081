"""The few buttons that stand beside the tabs."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from contrl_viewer.gui.parts.commands import Commands
from contrl_viewer.gui.parts.widgets import action_button, label, row


class TabTools(QWidget):
    def __init__(self, commands: Commands) -> None:
        super().__init__()
        self.step_label = label(is_quiet=True)
        previous, following, self._reply, opener = (
            action_button(commands.actions[name])
            for name in ("previous_error", "next_error", "reply", "open")
        )
        self._steppers = previous, following
        for each in self._steppers:
            each.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        parts = previous, self.step_label, following, self._reply, opener
        self.setLayout(row(*parts, margin=(0, 0, 6, 1), spacing=2))

    def refresh(self, step_text: str) -> None:
        self.step_label.setText(step_text)
        for each in (*self._steppers, self._reply):
            each.setVisible(each.isEnabled())
        self.step_label.setVisible(self._steppers[0].isEnabled())
        self.adjustSize()
