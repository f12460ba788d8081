"""The pane that says in words what is selected, and what is wrong with it."""

from collections.abc import Callable, Iterator

from PySide6.QtCore import QUrl, Signal
from PySide6.QtWidgets import QTextBrowser

from contrl_viewer.contrl.security import security_counting_note
from contrl_viewer.diagnose.causes.cause import Cause
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.directory.model import ElementSpec
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.place import Place
from contrl_viewer.export.as_html import block_html, escaped
from contrl_viewer.export.blocks import (
    Block,
    Limits,
    advice_blocks,
    cause_blocks,
    finding_blocks,
    location_line,
)
from contrl_viewer.gui.inspector.content.case import Case
from contrl_viewer.gui.inspector.content.unrelated_faults import UnrelatedFaults
from contrl_viewer.gui.parts.theme import colours, fixed_font, theme
from contrl_viewer.gui.subject.marks import tone_of
from contrl_viewer.gui.subject.structure.cells import (
    STATUS_LOOKS,
    order_of,
    segment_group,
    written_value,
)
from contrl_viewer.wording import capitalised, counted, listed

_IMPORT_LINK, _MORE_LINK = "import", "more"
_LIMITS = Limits(documents=3, values=6)
_CODES_SHOWN = 8
_LONGEST_BOLD = 110  # characters


class Details(QTextBrowser):
    place_wanted = Signal(object)
    messages_wanted = Signal(object)  # those of a Cause, in the table
    import_wanted = Signal()
    guide_wanted = Signal(object)  # at a Finding

    def __init__(self) -> None:
        super().__init__()
        self._linked: list[Place | Cause | Finding] = []
        self._finding_shown: Finding | None = None
        self._shows_more = False
        self._page: Callable[[], Iterator[str]] = lambda: iter(())
        self.setOpenLinks(False)
        self.setMinimumHeight(8 * self.fontMetrics().height())  # a doubt must not be cut off
        self.setFrameShape(QTextBrowser.Shape.NoFrame)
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
        self._show(lambda: iter([_heading(heading), *map(block_html, map(Block, texts))]))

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
            f"p {{ margin: 0 0 5px 0; }} a {{ color: {chosen.accent}; }} {inks}"
            f".label {{ color: {chosen.ink('quiet')}; }} .main {{ font-weight: bold; }}"
            f"p.lines {{ margin-left: 14px; white-space: pre-wrap; }}"
            f"td {{ padding: 0 10px 3px 0; }} code "
            f"{{ font-family: '{fixed_font().family()}'; white-space: pre-wrap; }}"
        )
        self.setHtml("".join(self._page()))

    def _follow(self, url: QUrl) -> None:
        if url.toString() == _IMPORT_LINK:
            self.import_wanted.emit()
        elif url.toString() == _MORE_LINK:
            self._shows_more, scrolled = not self._shows_more, self.verticalScrollBar().value()
            self._render()
            self.verticalScrollBar().setValue(scrolled)
        elif isinstance(target := self._linked[int(url.toString())], Place):
            self.place_wanted.emit(target)
        elif isinstance(target, Finding):
            self.guide_wanted.emit(target)
        else:
            self.messages_wanted.emit(target)

    def _html(self, block: Block) -> str:
        if block.tone == "main" and len(block.text) > _LONGEST_BOLD:
            block = block._replace(tone="")
        if block.target is None:
            return block_html(block)
        self._linked.append(block.target)
        return block_html(block, link=str(len(self._linked) - 1))

    def _finding(self, entry: Finding, case: Case) -> Iterator[str]:
        cause, finding = case.gathered.cause_of(entry), case.gathered.finest(entry)
        change = case.changes.get(entry)
        yield _heading(cause.title, tone_of(entry), location_line(finding))
        if change:
            yield f'<p><b class="{"good" if change.passes else ""}">{escaped(str(change))}</b></p>'
        yield from map(self._html, _blocks(entry, finding, case))
        if (place := finding.place) and not (entry.is_confirmed or entry.is_told_only_in_words):
            yield from _hint(case.diagnosis.library.rulebook_at(place), finding.explanation)
        rows = _facts(place, case) if place else {}
        rows["The partner's code"] = escaped(entry.heading if entry.code and entry.error else "")
        rows["How it was counted"] = escaped(entry.counting_note)
        yield from self._more(rows, place, case)

    def _place(self, place: Place, case: Case) -> Iterator[str]:
        rulebook = case.diagnosis.library.rulebook_at(place)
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
            yield block_html(Block(standing.reason, label))
        yield _table(_facts(place, case))
        if place.message and (note := security_counting_note(place.message)):
            yield block_html(Block(note))
        yield from _hint(rulebook, "")
        yield from self._more({}, place, case)

    def _more(self, rows: dict[str, str], place: Place | None, case: Case) -> Iterator[str]:
        """What is seldom wanted, behind a link."""
        if place and (subject := case.diagnosis.subject):
            start, end = subject.saved_span(place.span)
            rows["Bytes"] = f"{start:,} to {end:,}" if start < end else f"at {start:,}"
        if any(rows.values()):
            yield f'<p><a href="{_MORE_LINK}">{"Less" if self._shows_more else "More…"}</a></p>'
            yield _table(rows) if self._shows_more else ""


def _facts(place: Place, case: Case) -> dict[str, str]:
    rulebook = case.diagnosis.library.rulebook_at(place)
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
    rows["Group"] = escaped(segment_group(place, order_of(place.message, rulebook)))
    return rows


def _table(rows: dict[str, str]) -> str:
    cells = (
        f'<tr><td class="quiet">{name}</td><td>{text}</td></tr>'
        for name, text in rows.items()
        if text
    )
    return f"<table>{''.join(cells)}</table>"


def _blocks(entry: Finding, shown: Finding, case: Case) -> Iterator[Block]:
    cause, change = case.gathered.cause_of(entry), case.changes.get(entry)
    # The partner has not seen a changed value, so only our own check can speak of it.
    if not change or (entry.is_confirmed and not change.passes):
        in_title = [each for each in entry.free_texts if each in cause.title]
        yield from (each for each in finding_blocks(entry, shown) if each.text not in in_title)
        is_let_pass = cause in case.gathered.aside.get(UnrelatedFaults.ACCEPTED, ())
        if is_let_pass or (entry.is_warning and not entry.is_ours):
            yield Block("The partner accepted it all the same.")
        elif entry.is_ours and not cause.tolerated:
            kind = "It is no syntax error, but may" if entry.is_warning else "It may"
            yield Block(f"{kind} get the file rejected.", "Found by our check")
        yield from advice_blocks(entry, shown)
    yield from cause_blocks(cause, _LIMITS)


def _allowed(spec: ElementSpec) -> str:
    codes = [f"{code} ({name})" if name else code for code, name in spec.codes.items()]
    return listed(codes, "or", _CODES_SHOWN)


def _heading(text: str, tone: str = "", subtitle: str = "") -> str:
    beside = f'&nbsp;&nbsp; <span class="quiet">{escaped(subtitle)}</span>' if subtitle else ""
    return f'<p><b class="{tone}" style="font-size: large">{escaped(text)}</b>{beside}</p>'


def _hint(rulebook: Rulebook, already_said: str) -> Iterator[str]:
    if not rulebook.limitation:
        return
    text = "" if rulebook.limitation in already_said else escaped(rulebook.limitation)
    if release := rulebook.wanted_release:
        text += f' <a href="{_IMPORT_LINK}">Import {escaped(release)}…</a>'
    yield f'<p class="quiet" style="margin-top: 7px">{text}</p>'
