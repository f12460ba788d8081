"""Choosing among the readings of each report, and learning from them how the partner counts."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby, islice
from operator import attrgetter

from contrl_viewer.answers.answer import ReportedError
from contrl_viewer.answers.claim import Claim
from contrl_viewer.check import kinds
from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.diagnose.counting import Choice, Counting, CountingRule, Remark
from contrl_viewer.diagnose.evidence.index import Evidence
from contrl_viewer.diagnose.locating import locate
from contrl_viewer.diagnose.location import Location
from contrl_viewer.diagnose.pairing.targets import Targets
from contrl_viewer.diagnose.weighing.neighbours import enclosing_parts, following_part
from contrl_viewer.diagnose.weighing.rating import NO_SUPPORT, EvidenceFinder, Rating, Support
from contrl_viewer.diagnose.weighing.readings import Reading, ReadingKind, Weighed, decide
from contrl_viewer.edifact.place import Place
from contrl_viewer.progress import Progress, tracked
from contrl_viewer.wording import shortened

_MOST_ASKED = 200  # reports, spread evenly over a CONTRL that has more
_MOST_GAPS, _MOST_RATED = 5, 12
_MAY_MEAN_AROUND = (Code.TOO_MANY_PARTS, Code.TRAILING_SEPARATOR, Code.INVALID_SERVICE_CHARACTER)
_MAY_MEAN_AFTER = (Code.INVALID_CHARACTER, Code.INVALID_SERVICE_CHARACTER)
_ABOUT_A_VALUE = (Code.INVALID_VALUE, Code.VALUE_NOT_SUPPORTED)


class ReadingChooser:
    def __init__(
        self,
        errors: list[ReportedError],
        targets: Targets,
        evidence: Evidence,
        choice: Choice,
        progress: Progress,
    ) -> None:
        """A partner counts one way throughout, so one telling report speaks for all."""
        self.counting = choice.counting
        self.remarks: list[Remark] = []
        self._targets, self._evidence, self._is_literal = targets, evidence, choice.is_literal
        self._shared: dict[object, Support] = {}  # by the form of a report
        claims = {each.claim for each in errors}
        self.finders = {claim: EvidenceFinder(evidence, claim) for claim in claims}
        self._chosen = {each for each in CountingRule if getattr(choice, each.field)}
        self._settled = set(self._chosen)  # the other counting is no longer offered
        self._moved: set[CountingRule] = set()  # the data has shown the other counting
        self._mixed: set[CountingRule] = set()  # settled, though part of the data disagrees
        rules = {claim: CountingRule.raised_by(claim.pointer) for claim in claims}
        for rule in CountingRule:
            self._settle(
                rule, _spread([each for each in errors if rules[each.claim] is rule]), progress
            )

    def _settle(self, rule: CountingRule, errors: list[ReportedError], progress: Progress) -> None:
        standard, other = Counting(), Counting().flipped(rule)
        for_standard = for_other = unreadable = ""
        can_stay = not errors
        heard: set[tuple[str, ...]] = set()  # the kinds of report that speak for the standard
        for error in tracked(errors, progress, every=1):
            claim = error.claim
            if _kind_of(claim) in heard:
                continue
            here = self._rated(claim, self._locate(error, standard), asks_precedents=False)
            there = self._rated(claim, self._locate(error, other), asks_precedents=False)
            if Rating.CONFIRMED == there.rating > here.rating:  # only then do suspects matter
                here = self._rated(claim, here.location)
            if here.location.is_at_trailer or _is_character_after(here, there, claim):
                can_stay = True
            elif here.rating == Rating.CONFIRMED > there.rating:
                for_standard, can_stay = for_standard or _proof(claim, here), True
                heard.add(_kind_of(claim))
            elif there.is_certain and here.rating <= Rating.POSSIBLE:
                for_other = for_other or _proof(claim, there)
            elif here.rating == Rating.IMPOSSIBLE < there.rating:
                unreadable = unreadable or _proof(claim, there)
            else:
                can_stay = True
        self._conclude(rule, for_standard, for_other or ("" if can_stay else unreadable))

    def _conclude(self, rule: CountingRule, for_standard: str, for_other: str) -> None:
        field, is_chosen = rule.field, rule in self._chosen
        if for_standard:
            self._settled.add(rule)
        if not self.counting.is_standard(rule):
            if for_standard:
                text = f"The data suggests that this partner {rule.standard_habit}"
                self.remarks.append(Remark(text, for_standard, field, "standard", True))
        elif for_other and (for_standard or is_chosen):
            self._mixed.update([] if is_chosen else [rule])
            start = "The evidence is mixed, but part of it" if for_standard else "The data"
            text = f"{start} suggests that this partner {rule.other_habit}"
            self.remarks.append(Remark(text, for_other, field, rule.other, is_doubt=True))
        elif for_other:
            self.counting = self.counting.flipped(rule)
            self._moved.add(rule)
            text = f"The CONTRL is read as if this partner {rule.other_habit}"
            self.remarks.append(Remark(text, for_other, field, "standard", is_doubt=False))

    def weigh(self, error: ReportedError) -> Weighed:
        """By itself only where the evidence has something at one of its readings."""
        claim = error.claim
        location = self._locate(error, self.counting)
        form = self._blank_form(claim, location.place) if location.place else None
        if support := self._shared.get(form):
            reading = Reading(ReadingKind.REPORTED, location, support)
            return Weighed(location, reading, reading, form)
        weighed = self._weigh_alone(error, self._rated(claim, location))
        if form is None or weighed.lead is not weighed.reported:
            return weighed
        self._shared[form] = weighed.lead.support
        return weighed._replace(form=form)

    def _blank_form(self, claim: Claim, place: Place) -> object:
        if (
            place.occurrence
            or claim.pointer.quotation
            or claim.is_about(*_MAY_MEAN_AFTER)
            or not (place.element or place.is_gap)
        ):
            return None
        first = (place.element or 0) - self.counting.element_shift
        form = self._evidence.blank_form(place, range(max(first, 1), first + 2))
        return form and (claim, *form)

    def _weigh_alone(self, error: ReportedError, reported: Reading) -> Weighed:
        finder = self.finders[error.claim]
        if reported.location.candidates:
            return _among_candidates(reported, finder)
        if reported.is_certain or self._is_literal:
            return Weighed(reported.location, reported, reported)
        # Once the data has shown a counting, the other one is only offered.
        is_shown = CountingRule.raised_by(error.claim.pointer) in self._moved | self._mixed
        contends = not is_shown or reported.rating == Rating.IMPOSSIBLE
        counted = self._in_other_counting(error) if contends else []
        return decide(reported, [*_neighbours(reported, finder), *counted])

    def offers(self, error: ReportedError, weighed: Weighed) -> list[Reading]:
        """The other readings that are worth a look."""
        reported, is_moved = (
            weighed.reported,
            CountingRule.raised_by(error.claim.pointer) in self._moved,
        )
        offers = [reported] if weighed.lead is not reported and reported.location.place else []
        counted = self._in_other_counting(error) if is_moved or not weighed.is_confirmed else []
        return offers + [
            each for each in counted if is_moved or _is_worth_a_look(each, error.claim)
        ]

    def _in_other_counting(self, error: ReportedError) -> list[Reading]:
        rule = CountingRule.raised_by(error.claim.pointer)
        if rule is None or (rule in self._settled and rule not in self._mixed):
            return []
        location = self._locate(error, self.counting.flipped(rule))
        return (
            [self._rated(error.claim, location)._replace(kind=ReadingKind.OTHER_COUNTING)]
            if location.place
            else []
        )

    def _locate(self, error: ReportedError, counting: Counting) -> Location:
        return locate(
            error.claim.pointer, self._targets.of(error.owner), counting, self._evidence.library
        )

    def _rated(self, claim: Claim, location: Location, *, asks_precedents: bool = True) -> Reading:
        support = NO_SUPPORT
        if location.place:
            support = self.finders[claim].rate(location.place, asks_precedents=asks_precedents)
        elif claim.pointer.is_gap and not location.candidates:
            support = Support(Rating.IMPOSSIBLE)
        return Reading(ReadingKind.REPORTED, location, support)


def _among_candidates(reported: Reading, finder: EvidenceFinder) -> Weighed:
    """Those that bear the code out come first. They are still only candidates."""
    location, fitting = reported.location, []
    for place in (
        location.candidates[:_MOST_RATED] if finder.claim.code and finder.claim.is_testable else ()
    ):
        if (support := finder.rate(place, asks_precedents=False)).rating == Rating.CONFIRMED:
            fitting.append(Reading(ReadingKind.REPORTED, Location(place), support))
    if not fitting:
        return Weighed(location, reported, reported)
    first = [each.location.place for each in fitting]
    ordered = sorted(location.candidates, key=lambda each: each not in first)
    return Weighed(replace(location, candidates=tuple(ordered)), fitting[0], reported)


def _neighbours(reported: Reading, finder: EvidenceFinder) -> Iterator[Reading]:
    location, claim = reported.location, finder.claim
    if location.is_at_trailer and location.nearest:
        yield from _gaps_in(location.nearest, claim, finder.evidence)
    if (place := location.place) is None or reported.rating == Rating.CONFIRMED:
        return
    after = following_part(place) if claim.is_about(*_MAY_MEAN_AFTER) else None
    if after and (support := finder.rate(after)).rating == Rating.CONFIRMED:
        yield Reading(ReadingKind.FOLLOWING, Location(after), support)
    for part in enclosing_parts(place) if claim.is_about(*_MAY_MEAN_AROUND) else ():
        if (support := finder.rate_around(part)).faults:
            yield Reading(ReadingKind.ENCLOSING, Location(part), support)


def _gaps_in(whole: Place, claim: Claim, evidence: Evidence) -> Iterator[Reading]:
    """Where our check misses a segment, or else the accepted messages do."""
    assert whole.message is not None
    tag = claim.pointer.quotation.tag if claim.pointer.quotation else None

    def fitting(gaps: Iterable[Fault]) -> list[Fault]:
        return [each for each in gaps if tag in (None, each.place.tag)]

    checked = fitting(each for each in evidence.listed_in(whole) if each.kind in kinds.GAPS)
    gaps = checked or fitting(evidence.usual_gaps(whole.message))
    for _span, run in groupby(gaps[:_MOST_GAPS], attrgetter("place.span")):
        support = Support(Rating.CONFIRMED if checked else Rating.SUSPECT, tuple(run))
        yield Reading(ReadingKind.ELSEWHERE, Location(support.faults[0].place), support)


def _is_worth_a_look(other: Reading, claim: Claim) -> bool:
    """A partner can call an absent value invalid, but that is too rare to offer on no evidence."""
    place = other.location.place
    is_idle = place and place.is_absent and claim.is_about(*_ABOUT_A_VALUE)
    return other.rating > (Rating.POSSIBLE if is_idle else Rating.IMPOSSIBLE)


def _is_character_after(here: Reading, there: Reading, claim: Claim) -> bool:
    """Codes 21 and 22 may name the part before the character, which says nothing of counting."""
    place, other = here.location.place, there.location.place
    if not (place and other and claim.is_about(*_MAY_MEAN_AFTER)) or place.element == 1:
        return False
    following = following_part(place)
    return here.rating < Rating.CONFIRMED and following is not None and other.contains(following)


def _kind_of(claim: Claim) -> tuple[str, ...]:
    return claim.code, *claim.pointer.element


def _spread(errors: list[ReportedError]) -> list[ReportedError]:
    """Some of every kind of report, so that a rare one is heard beside thousands of another."""
    if len(errors) <= _MOST_ASKED:
        return errors
    alike: dict[tuple[str, ...], list[ReportedError]] = {}
    for error in errors:
        alike.setdefault(_kind_of(error.claim), []).append(error)
    share = max(_MOST_ASKED // len(alike), 1)
    spread = (each for same in alike.values() for each in same[:: -(-len(same) // share)])
    return list(islice(spread, _MOST_ASKED))


def _proof(claim: Claim, reading: Reading) -> str:
    code = shortened(claim.code, 12)
    return f"only then does code {code} fit ({reading.location.place or 'several places'})"
