"""The commands for correcting a copy."""

from contrl_viewer.gui.parts.commands import Command, Menu

RESEND_MENU = Menu("resending", "Re&send", (
    Command("resend", "&Resend what was rejected…", "Ctrl+Shift+S", "resend", "Resend…"),
    Command("correct_value", "Correct this &value", "F2", "edit", "Correct…"),
    Command("fix_evident", "&Fix all that is evident…", "Ctrl+Shift+F", "fix", "Fix evident…"),
    None,
    Command("edit_segment", "Edit the segment as &text", "Shift+F2", "edit", "As text"),
    Command("insert_segment", "&Insert a segment after this", "Ctrl+I", "add", "Insert"),
    Command("delete_segment", "&Delete the segment", "Ctrl+Shift+D", "remove", "Delete"),
    Command("segment_up", "Move the segment &up", "Alt+Up", "up", "Up"),
    Command("segment_down", "Move the segment do&wn", "Alt+Down", "down", "Down"),
))  # fmt: skip
