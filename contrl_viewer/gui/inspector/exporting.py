"""Taking a diagnosis out of the window: to the clipboard, as HTML or as PDF."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QApplication

from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.errors import InputError
from contrl_viewer.export.as_html import content_html
from contrl_viewer.export.as_text import content_text, finding_text
from contrl_viewer.export.content import Content, check_section, diagnosis_content
from contrl_viewer.gui.inspector.case import Case
from contrl_viewer.gui.inspector.pdf import content_pdf
from contrl_viewer.gui.parts import prompts
from contrl_viewer.gui.parts.commands import Handlers
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.progress import Progress
from contrl_viewer.storage.files import is_same_file, write_atomically
from contrl_viewer.wording import visible


def export_handlers(tab: Tab, case: Case, finding: Finding | None) -> Handlers:
    def copy(text: str) -> None:
        QApplication.clipboard().setText(text)
        tab.said.emit("Copied, with passwords masked.")

    def copy_all() -> None:
        content = _content(case)
        tab.tasks.run("export", "Copying", lambda progress: content_text(content, progress), copy)

    handlers: Handlers = {
        "copy_findings": copy_all,
        "export_html": lambda: _export(tab, case, "html", _html),
        "export_pdf": lambda: _export(tab, case, "pdf", content_pdf),
    }
    if finding:
        handlers["copy_finding"] = lambda: copy(finding_text(finding) + "\n")
    return handlers


def _content(case: Case) -> Content:
    check = case.check
    if check is None or (case.outcome and not case.further):
        return diagnosis_content(case.diagnosis)
    return diagnosis_content(
        case.diagnosis, check_section(case.further, check.unchecked, are_further=bool(case.outcome))
    )


def _export(
    tab: Tab, case: Case, suffix: str, render: Callable[[Content, Progress], bytes]
) -> None:
    documents = [each for each in (case.diagnosis.subject, case.diagnosis.contrl_file) if each]
    stem = (documents[0].location or Path(documents[0].name)).stem
    suggestion = prompts.suggested_path(f"{stem}-report.{suffix}", documents[0].path)
    path = prompts.file_to_save(
        tab, "Export the report", suggestion, f"{suffix.upper()} (*.{suffix})"
    )
    if path is None:
        return
    content = _content(case)

    def write(progress: Progress) -> str:
        if any(is_same_file(path, each.path) for each in documents):
            raise InputError(
                f"{visible(path.name)} is one of the open files, which are never overwritten."
            )
        write_atomically(path, render(content, progress))
        return f"Exported to {visible(str(path))}"

    tab.tasks.run("export", "Exporting", write, tab.said.emit)


def _html(content: Content, progress: Progress) -> bytes:
    return content_html(content, progress).encode()
