"""The pane that says in words what is selected, and what is wrong with it."""

from collections.abc import Callable, Iterator
from itertools import chain, islice

from PySide6.QtCore import QUrl, Signal
from PySide6.QtWidgets import QTextBrowser

from contrl_viewer.contrl.report import LONGEST_FREE_TEXT
from contrl_viewer.contrl.security import security_counting_note
from contrl_viewer.diagnose.causes.cause import Cause
from contrl_viewer.diagnose.finding import NO_SUBJECT, Finding
from contrl_viewer.directory.model import ElementSpec
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.place import Place
from contrl_viewer.export.as_html import escaped
from contrl_viewer.export.content import lists_documents, location_line, segments_line
from contrl_viewer.gui.inspector.content.aside import Aside
from contrl_viewer.gui.inspector.content.case import Case
from contrl_viewer.gui.parts.theme import colours, fixed_font, theme
from contrl_viewer.gui.subject.marks import tone_of
from contrl_viewer.gui.subject.structure.cells import STATUS_LOOKS, segment_group, written_value
from contrl_viewer.wording import capitalised, counted, listed, shortened

_IMPORT_LINK = "import"
_LINKS_SHOWN = 12
_DOCUMENTS_SHOWN, _VALUES_SHOWN = 3, 6
_CODES_SHOWN = 8
_LONGEST_BOLD = 110  # characters


class Details(QTextBrowser):
    place_wanted = Signal(object)
    messages_wanted = Signal(object)  # those of a Cause, in the table
    import_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._linked: list[Place | Cause] = []
        self._finding_shown: Finding | None = None
        self._page: Callable[[], Iterator[str]] = lambda: iter(())
        self.setOpenLinks(False)
        self.document().setDocumentMargin(10)
        self.anchorClicked.connect(self._follow)
        theme().changed.connect(self._render)

    def show_finding(self, finding: Finding, case: Case) -> None:
        scrolled = self.verticalScrollBar().value() if finding is self._finding_shown else 0
        self._show(lambda: self._finding(finding, case))
        self._finding_shown = finding
        self.verticalScrollBar().setValue(scrolled)

    def show_place(self, place: Place, case: Case) -> None:
        self._show(lambda: self._place(place, case))

    def show_texts(self, heading: str, texts: list[str]) -> None:
        self._show(lambda: iter([_heading(heading), *map(_paragraph, texts)]))

    def _show(self, page: Callable[[], Iterator[str]]) -> None:
        self._page, self._finding_shown = page, None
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
        elif isinstance(target := self._linked[int(url.toString())], Place):
            self.place_wanted.emit(target)
        else:
            self.messages_wanted.emit(target)

    def _link(self, target: Place | Cause, text: str) -> str:
        self._linked.append(target)
        return f'<a href="{len(self._linked) - 1}">{escaped(text)}</a>'

    def _finding(self, entry: Finding, case: Case) -> Iterator[str]:
        cause, finding = case.gathered.cause_of(entry), case.gathered.finest(entry)
        change = case.changes.get(entry)
        is_alone = entry.location is NO_SUBJECT
        yield _heading(
            cause.title, tone_of(entry), finding.where if is_alone else location_line(finding)
        )
        if change:
            yield f'<p><b class="{"good" if change.passes else ""}">{escaped(str(change))}</b></p>'
        # The partner has not seen a changed value, so only our own check can speak of it.
        if not change or (entry.is_confirmed and not change.passes):
            is_let_pass = cause in case.gathered.aside.get(Aside.ACCEPTED, ())
            yield from self._explanation(finding, entry, is_let_pass=is_let_pass)
        if (len(cause.findings) > 1 or lists_documents(cause)) and not case.is_partial:
            yield from self._cause(cause, case)
        if entry.has_reason and not (entry.is_ours or is_alone):
            yield _labelled(
                f"The partner's code {shortened(entry.code, 12)}".rstrip(), entry.meaning
            )
        if entry.counting_note:
            yield _labelled("How it was counted", entry.counting_note)
        if place := finding.place:
            yield from self._facts(place, case)
        if place and not entry.is_confirmed:
            yield from _hint(case.diagnosis.checker.library.rulebook_at(place), finding.explanation)

    def _explanation(self, finding: Finding, entry: Finding, *, is_let_pass: bool) -> Iterator[str]:
        """`finding` may be our own, more exact one for the partner's that is the list's `entry`."""
        text = finding.meaning if finding.location is NO_SUBJECT else finding.explanation
        yield f"<p><b>{escaped(text)}</b></p>" if len(text) < _LONGEST_BOLD else _paragraph(text)
        if entry.certainty:
            tone = "quiet" if entry.is_confirmed else "caution"
            yield f'<p class="{tone}">{escaped(entry.certainty)}</p>'
        for text in entry.free_texts:
            yield _labelled("The partner writes", shortened(text, LONGEST_FREE_TEXT))
        for each in entry.alternatives[:_LINKS_SHOWN]:
            yield f"<p>{escaped(each.reason)}: {self._link(each.place, str(each.place))}</p>"
        if is_let_pass:
            yield _labelled("Found by our check", "The partner accepted it all the same.")
        elif entry.is_ours:
            kind = "It is no syntax error, but may" if entry.is_warning else "It may"
            yield _labelled("Found by our check", f"{kind} get the file rejected.")
        elif entry.is_warning:
            yield _paragraph("The partner accepted it all the same.")
        yield _labelled("What to do", finding.advice)

    def _cause(self, cause: Cause, case: Case) -> Iterator[str]:
        if len(messages := cause.messages) > 1 or lists_documents(cause):
            names = [
                shortened(each.document_number, 35) or each.name
                for each in islice(chain(cause.reported, cause.unreported), _DOCUMENTS_SHOWN)
            ]
            more = ", …" if len(messages) > len(names) else "."
            link = self._link(cause, "List them") if case.listing else ""
            extent = counted(len(messages), "document") if cause.unreported else cause.extent
            yield (
                f'<p><span class="quiet">In {escaped(extent)}:</span> '
                f"{escaped(', '.join(names))}{more} {link}</p>"
            )
        if unreported := case.gathered.unreported[cause]:
            places = counted(unreported, "place")
            yield _paragraph(f"Our check finds it at {places} that the partner has not reported.")
        for text, where in cause.variety.texts[:_VALUES_SHOWN]:
            yield _labelled(f"Of {where}, the partner writes", shortened(text, LONGEST_FREE_TEXT))
        if segments := segments_line(cause):
            yield _labelled("Segments", segments)
        values = cause.variety.values
        if sum(count for _value, count in values[:2]) > 1:
            rows = "".join(
                f'<tr><td class="quiet" align="right"><nobr>{count:,} ×</nobr></td>'
                f"<td><code>{escaped(shortened(value, 80))}</code></td></tr>"
                for value, count in values[:_VALUES_SHOWN]
            )
            if (rest := len(values) - _VALUES_SHOWN) > 0:
                rows += (
                    f'<tr><td></td><td class="quiet">and {counted(rest, "other value")}</td></tr>'
                )
            yield f'<table style="margin-bottom: 6px">{rows}</table>'

    def _place(self, place: Place, case: Case) -> Iterator[str]:
        rulebook = case.diagnosis.checker.library.rulebook_at(place)
        spec, layout = rulebook.spec_at(place), rulebook.layout_at(place)
        name = capitalised(place.owner_name) if place.is_whole else place.shown_tag or "Segment"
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
                form = f"{spec.format or 'composite'}, {status}"
                rows["Format"] = escaped(f"{'Not used' if spec.is_unused else form} in {source}")
                rows["Allowed"] = escaped(_allowed(spec))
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


def _allowed(spec: ElementSpec) -> str:
    codes = [f"{code} ({name})" if name else code for code, name in spec.codes.items()]
    return listed(codes, "or", _CODES_SHOWN)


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
    if release := rulebook.wanted_release:
        text += f' <a href="{_IMPORT_LINK}">Import {escaped(release)}…</a>'
    yield f'<p class="quiet" style="margin-top: 7px">{text}</p>'
