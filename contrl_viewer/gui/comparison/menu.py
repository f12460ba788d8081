"""The commands for comparing with accepted messages."""

from contrl_viewer.gui.parts.commands import Command

COMPARE_COMMANDS = (
    Command("compare", "Compare wi&th accepted messages", "Ctrl+T", "compare", "Compare"),
    Command("compare_file", "Compare with an accepted f&ile…", "Ctrl+Shift+T"),
    Command("remember_accepted", "Remem&ber the accepted file for this partner"),
    Command("forget_accepted", "For&get the accepted file"),
)
