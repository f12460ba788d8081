"""Gathering findings by what is wrong: the same fault in the same element, wherever it stands."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence, Set
from typing import NamedTuple

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.contrl.codes import plain_code
from contrl_viewer.contrl.report import Level
from contrl_viewer.diagnose.causes.cause import Cause
from contrl_viewer.diagnose.evidence.tolerance import Tolerance
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.own_finding import OwnFinding
from contrl_viewer.diagnose.partner_finding import PartnerFinding
from contrl_viewer.diagnose.words.titles import fact_of
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import Place, tag_before
from contrl_viewer.edifact.segment import TAG
from contrl_viewer.progress import Progress, tracked, unwatched

_Kind = tuple[object, ...]
_REPORT_TAGS = frozenset(Level)
_ABOUT_CHARACTERS = (Code.INVALID_CHARACTER, Code.INVALID_SERVICE_CHARACTER)
_REPEATS = (Code.TOO_MANY_REPEATS, Code.TOO_MANY_GROUP_REPEATS)
_OUTSIDE_MESSAGES = -1
_MOST_OUTSIDE = 8


def gather(
    reported: Sequence[PartnerFinding],
    faults: Iterable[Fault],
    library: Library,
    progress: Progress = unwatched,
    tolerance: Tolerance | None = None,
    settled: Set[int] = frozenset(),
) -> list[Cause]:
    """The partner's causes, and then those among our `faults` that it has not named.

    What is in `settled` messages comes last, among the causes and within each.
    """
    if settled:
        reported = sorted(reported, key=lambda each: _is_in(each.owner, settled))
        faults = sorted(faults, key=lambda each: _is_in(each.place, settled))
    gathering = _Gathering(reported, library)
    for finding in tracked(reported, progress):
        gathering.add_reported(finding)
    for count, fault in enumerate(faults):
        if count % 16 == 0:
            progress(1)
        tolerated = tolerance.count(fault, is_listed=True) if tolerance else 0
        if not (tolerated and fault.is_warning):
            gathering.add_own(fault, tolerated)
    return _in_order([Cause(*each, settled) for each in gathering.groups.values()])


def _is_in(place: Place | None, messages: Set[int]) -> bool:
    return bool(place and place.message and place.message.index in messages)


class _Group(NamedTuple):
    findings: list[Finding]
    first: Finding
    finest: Finding
    tolerated: int = 0


class _Gathering:
    def __init__(self, reported: Sequence[PartnerFinding], library: Library) -> None:
        self.groups: dict[_Kind, _Group] = {}
        self._by_form: dict[object, _Group] = {}
        self._library = library
        self._findings = {each.error: each for each in reported}
        self._by_message: dict[int, list[PartnerFinding]] = defaultdict(list)  # by its start
        for finding in reported:
            location = finding.location
            for place in (location.place,) if location.place else location.candidates:
                self._by_message[
                    place.message.start if place.message else _OUTSIDE_MESSAGES
                ].append(finding)

    def add_reported(self, finding: PartnerFinding) -> None:
        leader = finding
        while leader.error.leader:
            leader = self._findings[leader.error.leader]
        form = leader.form and not leader.root and (leader.form, leader.is_warning)
        group = self._by_form.get(form) or self._group_for(leader)
        if form:
            self._by_form[form] = group
        group.findings.append(finding)

    def _group_for(self, leader: PartnerFinding) -> _Group:
        finest = OwnFinding(leader.root, self._library) if leader.root else self._finest(leader)
        if leader.error.claim.is_in_words or leader.is_told_only_in_words or not leader.has_reason:
            texts = (re.sub(r"\d+", "", each) for each in leader.free_texts[:1])
            kind: _Kind = (
                plain_code(leader.code),
                leader.answer.kind,
                *texts,
                leader.error.claim.is_in_words and not leader.code and leader.error.claim,
            )
        elif leader.is_located:
            # "Invalid" on a sound value has another cause than on a faulty one.
            kind = *cause_kind(finest), leader.is_general and not finest.faults
        else:
            kind = _unlocated_kind(leader)
        return self.groups.setdefault((*kind, leader.is_warning), _Group([], leader, finest))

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

    def add_own(self, fault: Fault, tolerated: int) -> None:
        message = fault.place.message
        near = self._by_message.get(message.start if message else _OUTSIDE_MESSAGES, [])
        if any(each.root == fault for each in near):
            return
        near = [
            each for each in near if not each.error.claim.is_in_words
        ]  # which says other things
        if any(_is_at(each, fault) and not _is_beside(each, fault) for each in near):
            return
        above = self._by_message.get(_OUTSIDE_MESSAGES, [])[:_MOST_OUTSIDE] if message else []
        finding = OwnFinding(fault, self._library)
        if not any(self._stands_for(each, fault) for each in (*near, *above)):
            grade = "tolerated" if tolerated else "warning" if fault.is_warning else False
            new = _Group([], finding, finding, tolerated)
            self.groups.setdefault((*cause_kind(finding), False, grade), new).findings.append(
                finding
            )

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


def cause_kind(finding: Finding) -> _Kind:
    place = finding.anchor
    assert place is not None
    code = finding.kind or plain_code(finding.code)
    if place.is_gap:
        return code, "gap", finding.missing_segment or ("after", tag_before(place))
    if finding.is_split_off:
        return ("split",)
    tag = place.tag if place.tag is None or TAG.fullmatch(place.tag) else "(malformed)"
    if tag in _REPORT_TAGS:  # the rules of CONTRL have few codes for many faults
        return code, tag, *(each.kind for each in finding.faults)
    spec = finding.spec
    part = spec.id if spec else (place.element, place.component)
    # Each missing value is a fact of its own to supply, while one slip of format may hit many.
    own = fact_of(finding) if code == Code.MISSING else finding.phrase
    rows = (tuple(each.facts.get("pages", ())) for each in finding.faults[:1])  # of a PDF guide
    return code, tag, part, finding.level if place.is_whole else None, own, *filter(None, rows)


def _unlocated_kind(finding: PartnerFinding) -> _Kind:
    pointer = finding.error.claim.pointer
    # Without the subject, only the numbers tell one fault from another.
    position = "" if finding.anchor else pointer.segment
    return (
        "unlocated",
        plain_code(finding.code),
        finding.level,
        pointer.tag,
        *pointer.element,
        position,
    )


def _in_order(causes: list[Cause]) -> list[Cause]:
    """What concerns most messages comes first. A bare rejection says less than our errors do."""
    has_reasons = any(not each.is_ours and each.example.has_reason for each in causes)

    def rank(cause: Cause) -> tuple[int, bool, int, bool]:
        bare = 1 if has_reasons else 3
        section = 2 if cause.is_ours else 0 if cause.example.has_reason else bare
        return (
            5 if cause.is_settled else 4 if cause.tolerated else section,
            cause.is_warning,
            -cause.reported_count,
            not cause.example.is_located,
        )

    return sorted(causes, key=rank)
