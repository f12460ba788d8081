"""The pane that says in words what is selected, and what is wrong with it."""

from collections.abc import Callable, Iterator

from PySide6.QtCore import QUrl, Signal
from PySide6.QtWidgets import QTextBrowser

from contrl_viewer.contrl.report import LONGEST_FREE_TEXT
from contrl_viewer.contrl.security import security_counting_note
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.directory.library import WHERE_TO_GET
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.place import Place
from contrl_viewer.export.as_html import escaped
from contrl_viewer.export.content import location_line
from contrl_viewer.gui.inspector.case import Case
from contrl_viewer.gui.parts.theme import colours, fixed_font, theme
from contrl_viewer.gui.subject.marks import tone_of
from contrl_viewer.gui.subject.structure.cells import STATUS_LOOKS, segment_group, written_value
from contrl_viewer.wording import capitalised, counted, shortened

_IMPORT_LINK = "import"
_LINKS_SHOWN = 12


class Details(QTextBrowser):
    place_wanted = Signal(object)
    import_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._linked: list[Place] = []
        self._page: Callable[[], Iterator[str]] = lambda: iter(())
        self.setOpenLinks(False)
        self.document().setDocumentMargin(10)
        self.anchorClicked.connect(self._follow)
        theme().changed.connect(self._render)

    def show_finding(self, finding: Finding, case: Case) -> None:
        self._show(lambda: self._finding(finding, case))

    def show_place(self, place: Place, case: Case) -> None:
        self._show(lambda: self._place(place, case))

    def show_texts(self, heading: str, texts: list[str]) -> None:
        self._show(lambda: iter([_heading(heading), *map(_paragraph, texts)]))

    def _show(self, page: Callable[[], Iterator[str]]) -> None:
        self._page = page
        self._render()

    def _render(self) -> None:
        self._linked = []
        chosen = colours()
        inks = "".join(
            f".{tone} {{ color: {chosen.ink(tone)}; }}"
            for tone in ("bad", "good", "caution", "ours", "quiet")
        )
        self.document().setDefaultStyleSheet(
            f"p {{ margin: 0 0 7px 0; }} a {{ color: {chosen.accent}; }} {inks}"
            f"td {{ padding: 0 10px 3px 0; }} code "
            f"{{ font-family: '{fixed_font().family()}'; white-space: pre-wrap; }}"
        )
        self.setHtml("".join(self._page()))

    def _follow(self, url: QUrl) -> None:
        if url.toString() == _IMPORT_LINK:
            self.import_wanted.emit()
        else:
            self.place_wanted.emit(self._linked[int(url.toString())])

    def _link(self, place: Place) -> str:
        self._linked.append(place)
        return f'<a href="{len(self._linked) - 1}">{escaped(str(place))}</a>'

    def _finding(self, finding: Finding, case: Case) -> Iterator[str]:
        yield _heading(finding.heading, tone_of(finding), location_line(finding))
        change = case.changes.get(finding)
        if change:
            yield f'<p><b class="{"good" if change.passes else ""}">{escaped(str(change))}</b></p>'
            if change.passes:
                yield from self._facts(finding.place, case) if finding.place else ()
                return
        is_short = len(finding.explanation) < 110
        yield (
            f"<p><b>{escaped(finding.explanation)}</b></p>"
            if is_short
            else _paragraph(finding.explanation)
        )
        for text in finding.free_texts:
            yield _labelled("The partner writes", shortened(text, LONGEST_FREE_TEXT))
        for each in finding.alternatives[:_LINKS_SHOWN]:
            yield f"<p>{escaped(each.reason)}: {self._link(each.place)}</p>"
        if finding.is_ours:
            kind = "It is no syntax error, but may" if finding.is_warning else "It may"
            yield _labelled("From our own check", f"{kind} get the file rejected.")
        else:
            yield _labelled("The code means", finding.meaning)
        yield _labelled("What to do", finding.advice)
        if finding.is_warning and not finding.is_ours:
            yield _paragraph("The partner accepted it all the same.")
        if finding.counting_note:
            yield _labelled("How it was counted", finding.counting_note)
        if place := finding.place:
            yield from self._facts(place, case)
            yield from _hint(case.diagnosis.checker.library.rulebook_at(place), finding.explanation)

    def _place(self, place: Place, case: Case) -> Iterator[str]:
        rulebook = case.diagnosis.checker.library.rulebook_at(place)
        spec, layout = rulebook.spec_at(place), rulebook.segment(place.tag or "")
        name = (
            capitalised(place.owner_name)
            if place.is_whole
            else shortened(place.tag or "") or "Segment"
        )
        if place.element:
            name = f"{spec.name} ({spec.id})" if spec else f"Element {place.element}"
        elif layout:
            name = f"{layout.name} ({layout.tag})"
        yield _heading(name, "", "" if place.is_whole else capitalised(str(place)))
        statuses = case.outcome.statuses if case.outcome else None
        if statuses and (standing := statuses.at(place.whole())):
            word = STATUS_LOOKS[standing.status][1]
            label = word if place.is_whole else f"{capitalised(place.owner_name)} is {word.lower()}"
            yield _labelled(label, standing.reason)
        yield from self._facts(place, case)
        if place.message and (note := security_counting_note(place.message)):
            yield _paragraph(note)
        yield from _hint(rulebook, "")

    def _facts(self, place: Place, case: Case) -> Iterator[str]:
        checker = case.diagnosis.checker
        rulebook = checker.library.rulebook_at(place)
        rows: dict[str, str] = {}
        if place.element:
            value = place.value or ""
            rows["Value"] = f"<code>{escaped(written_value(place))}</code>" if value else "(empty)"
            if spec := rulebook.binding_spec_at(place):
                rows["Meaning"] = escaped(rulebook.meaning_of(value, spec))
                status = "mandatory" if spec.is_mandatory else "optional"
                source = rulebook.source_of(place.tag or "")
                rows["Format"] = escaped(f"{spec.format or 'composite'}, {status} in {source}")
            rows["Length"] = counted(len(value), "character") if value else ""
        rows["Group"] = escaped(segment_group(place, checker))
        if subject := case.diagnosis.subject:
            start, end = subject.saved_span(place.span)
            rows["Bytes"] = f"{start:,} to {end:,}" if start < end else f"at {start:,}"
        cells = (
            f'<tr><td class="quiet">{name}</td><td>{text}</td></tr>'
            for name, text in rows.items()
            if text
        )
        yield f'<table style="margin-top: 8px">{"".join(cells)}</table>'


def _heading(text: str, tone: str = "", subtitle: str = "") -> str:
    below = f'<br><span class="quiet">{escaped(subtitle)}</span>' if subtitle else ""
    return f'<p><b class="{tone}" style="font-size: large">{escaped(text)}</b>{below}</p>'


def _paragraph(text: str) -> str:
    return f"<p>{escaped(text)}</p>"


def _labelled(label: str, text: str) -> str:
    return f'<p><span class="quiet">{escaped(label)}:</span> {escaped(text)}</p>'


def _hint(rulebook: Rulebook, already_said: str) -> Iterator[str]:
    if not rulebook.limitation:
        return
    text = "" if rulebook.limitation in already_said else escaped(rulebook.limitation)
    if rulebook.is_importable and not rulebook.is_imported:
        link = f'<a href="{_IMPORT_LINK}">import it</a>'
        text += f" Get {escaped(rulebook.release_name)} from {WHERE_TO_GET}, and {link}."
    yield f'<p class="quiet" style="margin-top: 7px">{text}</p>'
