"""The few buttons that stand beside the tabs."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from contrl_viewer.gui.parts.commands import Commands
from contrl_viewer.gui.parts.icons import set_icon
from contrl_viewer.gui.parts.widgets import action_button, label, row


class TabTools(QWidget):
    def __init__(self, commands: Commands) -> None:
        super().__init__()
        self.step_label = label(is_quiet=True)
        previous, following, opener = (
            action_button(commands.actions[name])
            for name in ("previous_error", "next_error", "open")
        )
        # An action of its own, since a bare "Reply" would mislead beside a file that we sent.
        self._reply_command = commands.actions["reply"]
        reply = QAction("Write a CONTRL", self, toolTip=self._reply_command.toolTip())
        reply.triggered.connect(self._reply_command.trigger)
        set_icon(reply, "reply")
        self._reply = action_button(reply)
        self._steppers = previous, following
        for each in self._steppers:
            each.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        parts = previous, self.step_label, following, self._reply, opener
        self.setLayout(row(*parts, margin=(0, 0, 6, 1), spacing=2))

    def refresh(self, step_text: str) -> None:
        self.step_label.setText(step_text)
        for each in (*self._steppers, self.step_label):
            each.setVisible(self._steppers[0].isEnabled())
        self._reply.setVisible(self._reply_command.isEnabled())
        self.adjustSize()
