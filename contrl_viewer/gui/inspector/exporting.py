"""Taking a diagnosis out of the window: to the clipboard, or as HTML, PDF or CSV."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication

from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.errors import InputError
from contrl_viewer.export.as_csv import table_csv
from contrl_viewer.export.as_html import content_html
from contrl_viewer.export.as_text import content_text, finding_text, summary_text
from contrl_viewer.export.content import Content, Section, diagnosis_content, own_section
from contrl_viewer.gui.inspector.content.case import Case, with_own_check
from contrl_viewer.gui.inspector.content.changes import summary_of
from contrl_viewer.gui.inspector.content.unrelated_faults import UnrelatedFaults
from contrl_viewer.gui.inspector.pdf import content_pdf
from contrl_viewer.gui.parts import prompts
from contrl_viewer.gui.parts.commands import Handlers
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.progress import Progress, stage
from contrl_viewer.storage.files import is_same_file, write_atomically
from contrl_viewer.wording import sentences, visible

_AS_OPENED = "What follows shows the file before the change."


def export_handlers(tab: Tab, case: Case, finding: Finding | None, *, shows_all: bool) -> Handlers:
    """`shows_all` is for the reports that are saved: every finding, or an example of each cause."""

    def copy(text: str) -> None:
        QApplication.clipboard().setText(text)
        tab.said.emit("Copied, with passwords masked.")

    def copy_later(work: Callable[[Progress], str]) -> None:
        tab.tasks.run("export", "Copying", work, copy)

    handlers: Handlers = {
        "copy_summary": partial(copy_later, partial(_summary, case)),
        "copy_findings": partial(copy_later, partial(_text, case)),
        "export_html": lambda: _save(tab, case, "report.html", partial(_html, case, shows_all)),
        "export_pdf": lambda: _save(tab, case, "report.pdf", partial(_pdf, case, shows_all)),
    }
    if listing := case.listing:
        handlers["export_csv"] = partial(save_table, tab, case, range(listing.count))
    if finding:
        handlers["copy_finding"] = lambda: copy(_finding(case, finding))
    return handlers


def _finding(case: Case, finding: Finding) -> str:
    if change := case.changes.get(finding):
        return f"{finding_text(change.earlier)}\n  {visible(str(change))}\n"
    return finding_text(finding, case.gathered.finest(finding)) + "\n"


def save_table(tab: Tab, case: Case, numbers: Sequence[int]) -> None:
    def render(progress: Progress) -> bytes:
        listing = _checked(case, stage(progress, 0, 0.5)).listing
        assert listing is not None
        return table_csv(listing.rows(numbers, stage(progress, 0.5, 1)))

    _save(tab, case, "messages.csv", render)


def _checked(case: Case, progress: Progress) -> Case:
    """An export says the same whether or not the work in the background had ended."""
    if case.diagnosis.subject and not case.check:
        return with_own_check(case, progress)
    return case


def _content(case: Case, progress: Progress, *, shows_all: bool) -> Content:
    case = _checked(case, stage(progress, 0, 0.5))
    content = _verdicts(case, shows_all=shows_all)
    if let_pass := case.gathered.aside.get(UnrelatedFaults.ACCEPTED):
        section = Section(UnrelatedFaults.ACCEPTED.value, "", let_pass, "neutral", is_verdict=False)
        return replace(content, sections=[*content.sections, section])
    return content


def _verdicts(case: Case, *, shows_all: bool = False) -> Content:
    outcome, causes = case.outcome, case.gathered.bearing
    if outcome and case.as_sent and case.changes:
        # The partner has not seen the changed values, so its codes must not be explained by them.
        content = diagnosis_content(case.as_sent, shows_all=shows_all)
        changed = summary_of(case.changes, len(outcome.findings))
        first, *others = content.sections
        first = replace(first, summary=sentences(first.summary, changed, _AS_OPENED))
        return replace(content, sections=[first, *others])
    content = diagnosis_content(
        case.diagnosis, {outcome: causes} if outcome else None, shows_all=shows_all
    )
    if outcome is None:
        assert case.check is not None
        return replace(content, sections=[own_section(causes, case.check.unchecked)])
    return content


def _summary(case: Case, progress: Progress) -> str:
    return summary_text(_verdicts(_checked(case, progress)))


def _text(case: Case, progress: Progress) -> str:
    return content_text(_content(case, progress, shows_all=True), stage(progress, 0.5, 1))


def _html(case: Case, shows_all: bool, progress: Progress) -> bytes:
    content = _content(case, progress, shows_all=shows_all)
    return content_html(content, stage(progress, 0.5, 1)).encode()


def _pdf(case: Case, shows_all: bool, progress: Progress) -> bytes:
    return content_pdf(_content(case, progress, shows_all=shows_all), stage(progress, 0.5, 1))


def _save(tab: Tab, case: Case, ending: str, render: Callable[[Progress], bytes]) -> None:
    documents = case.diagnosis.documents
    stem = (documents[0].location or Path(documents[0].name)).stem
    suggestion = prompts.suggested_path(f"{stem}-{ending}", documents[0].path)
    what, suffix = ending.split(".")
    path = prompts.file_to_save(
        tab, f"Export the {what}", suggestion, f"{suffix.upper()} (*.{suffix})"
    )
    if path is None:
        return

    def write(progress: Progress) -> str:
        if any(is_same_file(path, each.path) for each in documents):
            raise InputError(
                f"{visible(path.name)} is one of the open files, which are never overwritten."
            )
        write_atomically(path, render(progress))
        return f"Exported to {visible(str(path))}"

    tab.tasks.run("export", "Exporting", write, tab.said.emit)
