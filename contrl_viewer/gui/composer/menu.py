"""The commands for writing a reply."""

from contrl_viewer.gui.parts.commands import Command, Menu

REPLY_MENU = Menu("replying", "&Reply", (
    Menu("start_reply", "&Start a reply", (
        Command("reply", "As an &acceptance, then point at faults", "Ctrl+R", "reply", "Reply"),
        Command("reply_from_check", "From our own &check", "Ctrl+Shift+R"),
        Command("reply_rejection", "As a &rejection of everything…"),
        Command("reply_receipt", "As a recei&pt"),
        None,
        Command("reply_edit", "&Edit the open CONTRL"),
        Command("reply_blank", "&Without a subject…", "Ctrl+N"),
    )),
    None,
    Command("reject", "&Reject or report an error…", "Ctrl+J", "error", "Reject…"),
    Command("accept", "&Accept message", "Ctrl+K", "accepted"),
    Command("gap", "Segment &missing after this", "Ctrl+M", "gap", "Missing after"),
    Command("by_position", "Report by &position…", "Ctrl+Shift+J", "counting", "By position…"),
    Command("remove", "Remo&ve report", "Del", "remove", "Remove"),
    None,
    Command("make_receipt", "Confirm receipt &only"),
    Command("envelope", "&Envelope…", "Ctrl+Shift+E", "envelope"),
    Command("recount", "Correct the co&unts"),
    Command("segment_per_line", "Save one segment a &line", is_switch=True),
    Command("copy_reply", "&Copy reply", "Ctrl+Shift+Y", "copy", "Copy"),
))  # fmt: skip
