"""A draft reply: its text, and the changes that pointing and forms make to it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from contrl_viewer.answers.from_contrl import rulings_of
from contrl_viewer.compose.address import address_in
from contrl_viewer.compose.envelope import Envelope, characters_for
from contrl_viewer.compose.marking import Marker
from contrl_viewer.compose.twins import twins_among
from contrl_viewer.contrl.codes import Effect
from contrl_viewer.contrl.profiles import Profile
from contrl_viewer.contrl.reader import Contrl, holds_only_contrls, read_contrls
from contrl_viewer.contrl.report import Level, Report
from contrl_viewer.diagnose.pairing.matching import Matcher
from contrl_viewer.edifact.document import Document, read_text
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.lines import Line, LineKind, Lines
from contrl_viewer.edifact.segment import Segment, Values
from contrl_viewer.edifact.writer import values_of, write_advice, write_segment
from contrl_viewer.errors import InputError
from contrl_viewer.progress import Progress, stage, tracked, unwatched

DRAFT_NAME = "The text"
_KEPT_REFERENCE = (
    "This CONTRL keeps its reference. If it has been sent, give it a new one in the envelope."
)


@dataclass(frozen=True)
class Draft:
    text: str
    profile: Profile
    remarks: tuple[str, ...] = ()  # about the change that led to this text
    converted_from: "Draft | None" = None  # if only the profile was changed since that one


def blank_draft(envelope: Envelope, profile: Profile) -> Draft:
    """A reply that finds no errors."""
    envelope, characters = envelope.suited_to(profile), characters_for(profile)
    root = Report.new(Level.UCI)
    envelope.name_subject_in(root)
    root.set("action", profile.no_errors_action)
    segments = (
        envelope.header([]),
        values_of("UNH", envelope.message_reference, profile.identifier),
        root.values,
        values_of("UNT", "3", envelope.message_reference),
        values_of("UNZ", "1", envelope.reference),
    )
    lines = [write_advice(characters), *(write_segment(each, characters) for each in segments)]
    return Draft(_joined(lines), profile)


def draft_of(document: Document, contrl: Contrl, progress: Progress = unwatched) -> Draft:
    """An existing CONTRL with the other CONTRLs of its file, but without a mail around them."""
    lines = Lines(document)
    kept = {
        each
        for each in document.interchanges
        if each is contrl.interchange or holds_only_contrls(each)
    }
    all_lines = map(lines.line, tracked(range(len(lines)), progress))
    texts = [
        written(each)
        for each in all_lines
        if each.kind != LineKind.TEXT and each.interchange in kept
    ]
    return Draft(
        _joined(texts), contrl.profile, (_KEPT_REFERENCE,) if contrl.interchange.header else ()
    )


def written(line: Line) -> str:
    tokenizer = line.interchange.tokenizer
    if line.kind == LineKind.SEGMENT:
        return tokenizer.written(*line.span)
    text = tokenizer.decode(tokenizer.data[slice(*line.span)])
    return (
        text[:-1].replace("\r", "").replace("\n", "") + text[-1]
        if line.kind == LineKind.ADVICE
        else text
    )


def _joined(lines: list[str]) -> str:
    return "".join(line.rstrip("\r\n") + "\n" for line in lines)


def contrl_about(contrls: list[Contrl], subject: Interchange | None) -> Contrl:
    """The CONTRL to work on: the last one about the subject, or else the last."""
    if not contrls:
        raise InputError(f"{DRAFT_NAME} holds no CONTRL message.")
    matcher = Matcher([subject] if subject and contrls[1:] else [])
    if not matcher.subjects:
        return contrls[-1]
    return next(
        (each for each in reversed(contrls) if matcher.fits(rulings_of(each.root)[each.root])),
        contrls[-1],
    )


def reference_answered(text: str) -> str:
    """The control reference that the UCI names; empty while the text does not parse."""
    try:
        return contrl_about(read_contrls(read_text(text, DRAFT_NAME)), None).root.reference
    except InputError:
        return ""


class Rewrite:
    """One change to a draft. What the change does not touch stays as it was typed."""

    def __init__(
        self, draft: Draft, subject: Interchange | None, progress: Progress = unwatched
    ) -> None:
        self._profile = draft.profile
        self._subject = subject
        self._progress = stage(progress, 0.5, 1)
        self._document = read_text(draft.text, DRAFT_NAME)
        self.contrl = contrl_about(read_contrls(self._document, stage(progress, 0, 0.5)), subject)
        self.marker = Marker(self.contrl.root, draft.profile, subject)
        self._characters = self.contrl.interchange.characters
        self._envelope: Envelope | None = None
        self._identifier: list[str] | None = None
        self._old_body = {
            each.start for path in self.contrl.root.walk() for each in _own_segments(path[-1])
        }

    def set_envelope(self, envelope: Envelope) -> None:
        self._envelope = envelope
        envelope.name_subject_in(self.marker.root)

    def set_profile(self, profile: Profile) -> None:
        """Say everything again, as nearly as the other profile can."""
        old = self.marker.root
        root = Report.new(Level.UCI)
        marker = self.marker = Marker(root, profile, self._subject)
        self._profile, self._identifier = profile, profile.identifier
        self._characters = characters_for(profile, self._characters)
        envelope = Envelope.of(self.contrl)
        self.set_envelope(envelope.suited_to(profile))
        marker.remarks.extend(envelope.remarks_for(profile))
        root.set("action", profile.no_errors_action)
        if (
            old.effect == Effect.RECEIPT
            and not old.children
            and self.contrl.profile.no_errors_action != old.action
        ):
            marker.receipt()
        twins = twins_among(old)
        for path in old.walk():
            report, address = path[-1], address_in(path, twins)
            rejects = any(each.effect == Effect.REJECT for each in path)
            root.extras += report.extras
            if report.code or (rejects and not report.children):
                marker.report_nearest(address, report.code, rejects=rejects)
            elif report.effect == Effect.ACCEPT and not report.children and len(path) > 1:
                marker.accept(address)

    def result(self) -> Draft:
        self.marker.finish()
        return Draft(_joined(list(self._lines())), self._profile, tuple(self.marker.remarks.all()))

    def _lines(self) -> Iterator[str]:
        interchange, message = self.contrl.interchange, self.contrl.message
        body = [line for path in self.marker.root.walk() for line in self._report_lines(path[-1])]
        changes = self._envelope_changes(len(body) - len(self._old_body))
        anchor = min(self._old_body, default=None)
        if anchor is None and message and message.trailer:
            anchor = message.trailer.start
        lines = Lines(self._document)
        for row in tracked(range(len(lines)), self._progress):
            line = lines.line(row)
            start = line.span.start
            if start == anchor:
                yield from body
            if start in self._old_body:
                continue
            if line.interchange is not interchange or line.kind in (LineKind.TEXT, LineKind.OBJECT):
                yield written(line)
            elif line.kind == LineKind.ADVICE:
                yield write_advice(self._characters) if self._has_new_characters else written(line)
            else:
                if start == interchange.start and self._has_new_characters:
                    yield write_advice(self._characters)
                segment = Segment(interchange.tokenizer, start, line.span.end)
                yield from self._written(segment, changes.get(start))
        if anchor is None:
            yield from body

    @property
    def _has_new_characters(self) -> bool:
        return self._characters != self.contrl.interchange.characters

    def _written(self, segment: Segment | None, values: Values | None) -> Iterator[str]:
        if segment and not self._has_new_characters and values in (None, segment.values()):
            yield segment.written + self._characters.terminator.decode("latin-1")
        elif new := values or (segment and segment.values()):
            yield write_segment(new, self._characters)

    def _report_lines(self, report: Report) -> Iterator[str]:
        if not report.is_implied:
            yield from self._written(report.segment, None if report.segment else report.values)
        for extra in report.extras:
            yield from self._written(extra, None)

    def _envelope_changes(self, growth: int) -> dict[int, Values]:
        interchange, message = self.contrl.interchange, self.contrl.message
        envelope = self._envelope
        changes: dict[int, Values] = {}
        reference = envelope.reference if envelope else interchange.reference
        if envelope and interchange.header:
            changes[interchange.header.start] = envelope.header(interchange.header.values())
        if interchange.trailer:
            count = len(interchange.groups) or interchange.message_count
            changes[interchange.trailer.start] = values_of("UNZ", str(count), reference)
        if message:
            reference = envelope.message_reference if envelope else message.reference
            if header := message.header:
                identifier = self._identifier or message.identifier
                changes[header.start] = (
                    values_of("UNH", reference, identifier) + header.values()[3:]
                )
            if trailer := message.trailer:
                count = len(message.counted_starts) + growth
                changes[trailer.start] = values_of("UNT", str(count), reference)
        return changes


def _own_segments(report: Report) -> tuple[Segment, ...]:
    return (report.segment, *report.extras) if report.segment else report.extras


def changed(
    draft: Draft,
    subject: Interchange | None,
    change: Callable[[Rewrite], None],
    progress: Progress = unwatched,
) -> Draft:
    rewrite = Rewrite(draft, subject, progress)
    change(rewrite)
    return rewrite.result()


def converted(
    draft: Draft, subject: Interchange | None, profile: Profile, progress: Progress = unwatched
) -> Draft:
    """From the last state that was edited, so that passing a poorer profile loses nothing."""
    origin = draft.converted_from or draft
    if profile is origin.profile:
        return origin
    result = changed(origin, subject, lambda rewrite: rewrite.set_profile(profile), progress)
    return replace(result, converted_from=origin)
