"""Every command of the window, with its keys and its place in the menus."""

from PySide6.QtGui import QKeySequence

from contrl_viewer.gui.parts.commands import ENCODINGS, Command, Menu

_Keys = QKeySequence.StandardKey


def _encodings(role: str, title: str) -> Menu:
    choices = (Command(f"{role}_encoding:{codec}", name) for codec, name in ENCODINGS.items())
    return Menu(f"{role}_encoding", title, tuple(choices))


MENUS = (
    Menu("file", "&File", (
        Command("open", "&Open…", _Keys.Open, "open", "Open"),
        Command("open_folder", "Open a &folder…", "Ctrl+Shift+O"),
        Command("paste", "&Paste", _Keys.Paste, "paste", "Paste"),
        Menu("recent", "Open &recent"),
        Command("sample", "Open the sa&mple"),
        Command("overview", "O&verview of your folders", "Ctrl+0"),
        Command("reload", "Re&load", "F5"),
        None,
        Command("save", "&Save…", _Keys.Save, "save", "Save…"),
        Menu("export", "&Export", (
            Command("copy_summary", "Copy &summary", "Ctrl+Shift+M", "copy"),
            Command("copy_finding", "Copy this &finding", "Ctrl+Shift+C"),
            Command("copy_findings", "Copy &all findings", "Ctrl+Shift+A"),
            None,
            Command("export_html", "Report as &HTML…", "Ctrl+E"),
            Command("export_pdf", "Report as &PDF…", "Ctrl+P"),
            Command("every_finding", "List &every finding in reports", is_switch=True),
            None,
            Command("export_csv", "Table as &CSV…"),
        )),
        None,
        Command("directories", "&Directories and guides…", "Ctrl+D"),
        None,
        Command("close_tab", "&Close tab", "Ctrl+W"),
        Command("quit", "&Quit", "Ctrl+Q"),
    )),
    Menu("edit", "&Edit", (
        Command("undo", "&Undo", _Keys.Undo, "undo"),
        Command("redo", "&Redo", _Keys.Redo, "redo"),
        None,
        Command("find", "&Find…", _Keys.Find, "find", "Find"),
        Command("find_next", "Find &next", "F3"),
        Command("find_previous", "Find &previous", "Shift+F3"),
        Command("go_to", "&Go to position…", "Ctrl+G", "go", "Go to"),
    )),
    Menu("view", "&View", (
        Command("next_error", "&Next error", "F8", "next"),
        Command("previous_error", "&Previous error", "Shift+F8", "previous"),
        Command("errors_only", "Errors &only", "Ctrl+L", is_switch=True),
        Command("messages", "Table of &messages", "Ctrl+M", is_switch=True),
        Command("text", "Files as te&xt", "Ctrl+U", "text", "Text", is_switch=True),
        Command("next_pane", "Next pan&e", "F6"),
        None,
        Command("compare", "Compare wi&th accepted messages", "Ctrl+T", "compare", "Compare"),
        Command("compare_file", "Compare with an accepted f&ile…", "Ctrl+Shift+T"),
        Command("remember_accepted", "Remem&ber the accepted file for this partner"),
        Command("forget_accepted", "For&get the accepted file"),
        None,
        Menu("counting", "How the partner &counts", (
            Command("elements:", "Elements: &judge from the data"),
            Command("elements:standard", "Elements: the &tag is 1 (standard)"),
            Command("elements:tag-not-counted", "Elements: the &first data element is 1"),
            None,
            Command("missing:", "Missing segment: judge from the &data"),
            Command("missing:standard", "Missing segment: the one &before the gap (standard)"),
            Command("missing:expected-position", "Missing segment: its &expected position"),
            None,
            Command("remember_counting", "&Remember for this partner"),
        )),
        _encodings("subject", "Encoding of the &file"),
        _encodings("contrl", "Encoding of the ans&wer"),
        Menu("appearance", "&Appearance", (
            Command("appearance:system", "As the &system"),
            Command("appearance:light", "&Light"),
            Command("appearance:dark", "&Dark"),
        )),
    )),
    Menu("replying", "&Reply", (
        Menu("start_reply", "&Start a reply", (
            Command("reply", "From our own &check", "Ctrl+R; Ctrl+Shift+R", "reply", "Reply"),
            Command("reply_rejection", "As a &rejection of everything…"),
            Command("reply_receipt", "As a recei&pt"),
            None,
            Command("reply_edit", "&Edit the open CONTRL"),
            Command("reply_blank", "&Without their file…", "Ctrl+N"),
        )),
        None,
        Command("reject", "&Reject or report an error…", "Ctrl+J", "error", "Reject…"),
        Command("accept", "&Accept message", "Ctrl+K", "accepted"),
        Command("gap", "Report a &missing segment after this", "Ctrl+Shift+G", "gap"),
        Command("by_position", "Report by &position…", "Ctrl+Shift+J", "counting", "By position…"),
        Command("remove", "&Take the report back", "Del", "undo", "Take back"),
        None,
        Command("make_receipt", "Confirm receipt &only"),
        Command("envelope", "&Envelope…", "Ctrl+Shift+E", "envelope"),
        Command("recount", "Correct the co&unts"),
        Command("segment_per_line", "Save one segment a &line", is_switch=True),
        Command("copy_reply", "&Copy reply", "Ctrl+Shift+Y", "copy", "Copy"),
    )),
    Menu("resending", "Re&send", (
        Command("resend", "&Resend what was rejected…", "Ctrl+Shift+S", "resend", "Resend…"),
        Command("correct_value", "Correct this &value", "F2", "edit", "Correct…"),
        Command("fix_evident", "Apply the sa&fe fixes…", "Ctrl+Shift+F", "fix", "Safe fixes…"),
        None,
        Command("edit_segment", "Edit the segment as &text", "Shift+F2", "edit", "As text"),
        Command("insert_segment", "&Insert a segment after this", "Ctrl+I", "add", "Insert"),
        Command("delete_segment", "&Delete the segment", "Ctrl+Shift+D", "remove", "Delete"),
        Command("segment_up", "Move the segment &up", "Alt+Up", "up", "Up"),
        Command("segment_down", "Move the segment do&wn", "Alt+Down", "down", "Down"),
    )),
    Menu("help", "&Help", (
        Command("codes", "&Code reference", "F1"),
        Command("terms", "&Terms"),
        Command("about", "&About CONTRL Viewer"),
    )),
)  # fmt: skip
