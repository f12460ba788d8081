"""Gathering findings by what is wrong: the same fault in the same element, wherever it stands."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.contrl.codes import plain_code
from contrl_viewer.contrl.report import UCD, Level, Report, report_on
from contrl_viewer.diagnose.causes.cause import Cause
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.own_finding import OwnFinding
from contrl_viewer.diagnose.partner_finding import PartnerFinding
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import TAG
from contrl_viewer.progress import Progress, tracked, unwatched

_Kind = tuple[object, ...]
_REPORT_TAGS = frozenset(Level)
_ABOUT_CHARACTERS = (Code.INVALID_CHARACTER, Code.INVALID_SERVICE_CHARACTER)
_MAY_HAVE_CAUSES = (Code.WRONG_COUNT, *_ABOUT_CHARACTERS)
_REPEATS = (Code.TOO_MANY_REPEATS, Code.TOO_MANY_GROUP_REPEATS)
_OUTSIDE_MESSAGES = -1
_MOST_OUTSIDE = 8


def gather(
    reported: Sequence[PartnerFinding],
    faults: Iterable[Fault],
    library: Library,
    progress: Progress = unwatched,
) -> list[Cause]:
    """The partner's causes, and then those among our `faults` that it has not named."""
    gathering = _Gathering(reported, library)
    for finding in tracked(reported, progress):
        gathering.cause_of(finding).findings.append(finding)
    for count, fault in enumerate(faults):
        if count % 16 == 0:
            progress(1)
        gathering.add_own(fault)
    return _in_order(list(gathering.causes.values()))


class _Gathering:
    def __init__(self, reported: Sequence[PartnerFinding], library: Library) -> None:
        self.causes: dict[_Kind, Cause] = {}
        self._library = library
        self._reported = reported
        self._known: dict[_Kind, Cause] = {}

    @cached_property
    def _findings(self) -> dict[Report, PartnerFinding]:
        return {each.report: each for each in self._reported}

    @cached_property
    def _by_message(self) -> dict[int, list[Finding]]:
        """By where the message starts."""
        by_message: dict[int, list[Finding]] = {}
        for finding in self._reported:
            location = finding.location
            for place in (location.place,) if location.place else location.candidates:
                start = place.message.start if place.message else _OUTSIDE_MESSAGES
                by_message.setdefault(start, []).append(finding)
        return by_message

    def cause_of(self, finding: PartnerFinding) -> Cause:
        while leader := self._leader_of(finding):
            finding = leader
        place = finding.place
        if place is None or place.is_whole:
            return self._find_cause(finding)
        key: _Kind
        if place.element and not (finding.kind in _MAY_HAVE_CAUSES or finding.is_general):
            # Most findings of a long CONTRL are like this, and nothing else decides their cause.
            rulebook = self._library.rulebook_at(place)
            part = place.component or _shape_of(place)
            key = finding.code, finding.is_warning, rulebook, place.tag, place.element, part
        elif place.message and not place.interchange.wrap_width:
            key = *(each.form for each in finding.path[-2:]), finding.is_warning, *_setting(place)
        else:
            return self._find_cause(finding)
        return self._known.get(key) or self._known.setdefault(key, self._find_cause(finding))

    def _find_cause(self, finding: PartnerFinding) -> Cause:
        finest = self._finest(finding)
        if finding.is_told_only_in_words or not finding.has_reason:
            texts = (re.sub(r"\d+", "", each) for each in finding.free_texts[:1])
            kind: _Kind = plain_code(finding.code), *texts
        elif finding.is_located:
            # "Invalid" on a sound value has another cause than on a faulty one.
            kind = (*_kind_of(finest), finding.is_general and not finding.faults)
        else:
            kind = _unlocated_kind(finding)
        is_same_place = finest.place == finding.place
        return self._cause(
            (*kind, finding.is_warning), finding if is_same_place else finest, finding, finest
        )

    def _cause(self, kind: _Kind, example: Finding, first: Finding, named_by: Finding) -> Cause:
        if (cause := self.causes.get(kind)) is None:
            cause = Cause(example, first.is_ours, first.is_warning, named_by=named_by)
            self.causes[kind] = cause
        return cause

    def _leader_of(self, finding: PartnerFinding) -> PartnerFinding | None:
        """The finer or more telling report of the same fault, if there is one."""
        report = finding.report
        if report.level is UCD:
            if len(siblings := finding.path[-2].children) == 1:
                return None
            twins = [each for each in siblings[: Level.UCS.most_children] if each.key == report.key]
            others = [self._findings[each] for each in twins] if len(twins) > 1 else []
            best = min(others, key=lambda each: each.is_general, default=finding)
            return None if best is finding else best
        if report.tag or not report.children:
            return None
        below = (self._findings.get(path[-1]) for path in report.walk() if len(path) > 1)
        first = None
        for each in filter(None, below):
            if plain_code(each.code) == plain_code(finding.code):
                return each
            first = first or (each if each.has_reason else None)
        is_vague = finding.is_general or (report.level == Level.UCS and report.code == Code.MISSING)
        return first if is_vague else None

    def _finest(self, finding: PartnerFinding) -> Finding:
        """Our own finding, where it says more exactly what or where the partner's fault is."""
        place = finding.place
        is_exact = place and (place.element or place.is_gap) and not finding.is_general
        is_exact = is_exact and finding.kind != Code.WRONG_COUNT and not _is_at_composite(finding)
        if not finding.has_reason or is_exact:
            return finding
        fault = next(iter(finding.faults), None) if finding.is_confirmed else None
        if place is None or fault is None or (fault.code, fault.place) == (finding.kind, place):
            return finding
        if finding.kind in _ABOUT_CHARACTERS and place.element and not place.contains(fault.place):
            return finding
        return OwnFinding(fault, self._library)

    def add_own(self, fault: Fault) -> None:
        message = fault.place.message
        near = self._by_message.get(message.start if message else _OUTSIDE_MESSAGES, [])
        if any(_is_at(each, fault) and not _is_beside(each, fault) for each in near):
            return
        above = self._by_message.get(_OUTSIDE_MESSAGES, [])[:_MOST_OUTSIDE] if message else []
        finding = OwnFinding(fault, self._library)
        if not any(self._stands_for(each, fault) for each in (*near, *above)):
            kind = (*_kind_of(finding), False, "warning" if fault.is_warning else False)
            self._cause(kind, finding, finding, finding).findings.append(finding)

    def _stands_for(self, finding: Finding, fault: Fault) -> bool:
        """A report on a whole stands for one fault in it; the others are listed as well."""
        if not (finding.has_reason and finding.place):
            return False
        faults = finding.faults if finding.place.element else finding.faults[:1]
        is_count = finding.kind == Code.WRONG_COUNT
        return any(
            (each.code, each.place.span) == (fault.code, fault.place.span)
            for each in (finding.faults if is_count else faults)
        )


def _setting(place: Place) -> _Kind:
    """All of a message that bears on what is wrong at that place in it."""
    assert place.message is not None
    interchange, segment, trailer = place.interchange, place.segment, place.message.trailer
    is_count = (place.tag, place.element) == ("UNT", 2)
    text = segment and not is_count and interchange.tokenizer.data[slice(*segment.span)]
    count = trailer and trailer.value(2)
    outline = interchange.lookalikes.outline_of(place.message.index)
    return (
        interchange,
        outline,
        interchange.identifiers[place.message.index],
        place.position,
        text,
        count,
    )


def _shape_of(element: Place) -> _Kind:
    """Enough of a composite to tell which component is wrong, without weighing the report."""
    parts = element.field.components if element.field else ()
    if len(parts) < 2:
        return ()
    return tuple((len(each.value), each.value.isdigit()) for each in parts)


def _is_at_composite(finding: Finding) -> bool:
    place = finding.place
    if place is None or place.component or not place.element or place.is_absent:
        return False
    return finding.spec is not None and bool(finding.spec.components)


def _is_one_too_many(finding: Finding, fault: Fault) -> bool:
    """What the partner calls repeated too often, our check may call out of place."""
    return finding.kind in _REPEATS and fault.code in (Code.MISPLACED, *_REPEATS)


def _is_beside(finding: Finding, fault: Fault) -> bool:
    """A character that is not allowed outlasts the mending of what the partner rightly reports."""
    if fault.code != Code.INVALID_CHARACTER or fault.is_warning or finding.kind != Code.TOO_LONG:
        return False
    is_misread = fault.place.interchange.encoding_conflict  # which may be why it is too long
    return finding.is_confirmed and not is_misread


def _is_at(finding: Finding, fault: Fault) -> bool:
    """Whether both are about one value, whatever their codes, or about one gap."""
    return any(
        (place.element or place.is_gap) and place.contains(fault.place)
        for place in finding.location.candidates or filter(None, [finding.place])
    ) or (
        finding.place is not None
        and (finding.kind == fault.code or _is_one_too_many(finding, fault))
        and fault.place.segment is not None
        and fault.place.contains(finding.place)
    )


def _kind_of(finding: Finding) -> _Kind:
    place = finding.anchor
    assert place is not None
    code = finding.kind or plain_code(finding.code)
    if place.is_gap:
        return code, "gap", finding.missing_segment or ("after", finding.tag_before_gap)
    if finding.is_split_off:
        return ("split",)
    tag = place.tag if place.tag is None or TAG.fullmatch(place.tag) else "(malformed)"
    if tag in _REPORT_TAGS:  # the rules of CONTRL have few codes for many faults
        return code, tag, re.sub(r"\d+|“.*?”", "", finding.explanation)
    spec = finding.spec
    part = spec.id if spec else (place.element, place.component)
    return code, tag, part, finding.level if place.is_whole else None


def _unlocated_kind(finding: PartnerFinding) -> _Kind:
    report = finding.report
    segment = report_on(finding.path, Level.UCS)
    # Without the subject, only the numbers tell one fault from another.
    position = segment.get("segment") if segment and not finding.anchor else ""
    return (
        "unlocated",
        plain_code(finding.code),
        report.level,
        report.tag,
        report.element_position,
        position,
    )


def _in_order(causes: list[Cause]) -> list[Cause]:
    """What concerns most messages comes first. A bare rejection says less than our errors do."""
    has_reasons = any(not each.is_ours and each.example.has_reason for each in causes)

    def rank(cause: Cause) -> tuple[int, bool, int, bool]:
        bare = 1 if has_reasons else 3
        section = 2 if cause.is_ours else 0 if cause.example.has_reason else bare
        return section, cause.is_warning, -cause.reported_count, not cause.example.is_located

    return sorted(causes, key=rank)
