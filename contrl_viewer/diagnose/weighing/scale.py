"""Choosing among the readings of each report, and learning from them how the partner counts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import islice

from contrl_viewer.check.fault import Code
from contrl_viewer.contrl.codes import error_meanings
from contrl_viewer.contrl.report import Report, ReportPath
from contrl_viewer.diagnose.counting import Choice, Counting, Question, Remark
from contrl_viewer.diagnose.locating import Location, locate
from contrl_viewer.diagnose.pairing.targets import Targets
from contrl_viewer.diagnose.weighing.neighbours import enclosing_parts, following_part
from contrl_viewer.diagnose.weighing.rating import (
    NO_EVIDENCE,
    Evidence,
    Meanings,
    Rater,
    Rating,
    claims,
)
from contrl_viewer.edifact.place import Place
from contrl_viewer.progress import Progress, tracked
from contrl_viewer.wording import shortened

_MOST_WITNESSES = 200  # reports, spread evenly over a CONTRL that has more
_MOST_GAPS = 5
_MAY_MEAN_AROUND = (Code.TOO_MANY_PARTS, Code.TRAILING_SEPARATOR, Code.INVALID_SERVICE_CHARACTER)
_MAY_MEAN_AFTER = (Code.INVALID_CHARACTER, Code.INVALID_SERVICE_CHARACTER)
_MAY_MEAN_OTHER = frozenset(_MAY_MEAN_AROUND + _MAY_MEAN_AFTER)


class Way(Enum):
    """How a reading is reached from the numbers."""

    REPORTED = auto()  # in the counting that is in use
    OTHER_COUNTING = auto()
    FOLLOWING = auto()
    ENCLOSING = auto()
    ELSEWHERE = auto()  # a gap that was reported at the trailer


@dataclass(frozen=True, slots=True)
class Reading:
    way: Way
    location: Location
    evidence: Evidence

    @property
    def rating(self) -> Rating:
        return self.evidence.rating


@dataclass(frozen=True, slots=True)
class Weighed:
    location: Location
    lead: Reading  # the place that is shown, or the first candidate
    reported: Reading
    offers: tuple[Reading, ...] = ()  # other readings that are worth a look

    @property
    def is_confirmed(self) -> bool:
        return self.location.place is not None and self.lead.rating == Rating.CONFIRMED


class Scale:
    def __init__(self, targets: Targets, rater: Rater, profile: str, choice: Choice) -> None:
        self.rater = rater
        self.counting = choice.counting
        self.remarks: list[Remark] = []
        self._targets = targets
        self._profile = profile
        self._chosen = {each for each in Question if getattr(choice, each.field)}
        self._settled = set(self._chosen)  # the other counting is no longer offered
        self._moved: set[Question] = set()  # the data has shown the other counting

    def meanings_of(self, report: Report) -> Meanings:
        return error_meanings(report.code, self._profile, report.level, report.tag)

    def settle(self, paths: list[ReportPath], progress: Progress) -> None:
        """A partner counts one way throughout, so one telling report speaks for all."""
        raised = [Question.raised_by(path[-1]) for path in tracked(paths, progress, 256)]
        for question in Question:
            concerned = [path for path, own in zip(paths, raised, strict=True) if own is question]
            self._settle(question, _witnesses(concerned), progress)

    def _settle(self, question: Question, paths: list[ReportPath], progress: Progress) -> None:
        standard, other = Counting(), Counting().flipped(question)
        for_standard = for_other = unreadable = ""
        can_stay = not paths
        heard: set[tuple[str, ...]] = set()  # the kinds of report that speak for the standard
        for path in tracked(paths, progress, every=1):
            report = path[-1]
            if (kind := (report.code, *report.components("element"))) in heard:
                continue
            meanings = self.meanings_of(report)
            here = self._read(path, meanings, standard, asks_precedents=False)
            there = self._read(path, meanings, other, asks_precedents=False)
            if Rating.CONFIRMED == there.rating > here.rating:  # only then do suspects matter
                here = self._read(path, meanings, standard)
            if here.location.is_at_trailer or _is_character_after(here, there, meanings):
                can_stay = True
            elif here.rating == Rating.CONFIRMED > there.rating:
                for_standard, can_stay = for_standard or _proof(path, here), True
                heard.add(kind)
            elif there.rating == Rating.CONFIRMED and here.rating <= Rating.POSSIBLE:
                for_other = for_other or _proof(path, there)
            elif here.rating == Rating.IMPOSSIBLE < there.rating:
                unreadable = unreadable or _proof(path, there)
            else:
                can_stay = True
        self._conclude(question, for_standard, for_other or ("" if can_stay else unreadable))

    def _conclude(self, question: Question, for_standard: str, for_other: str) -> None:
        field, is_chosen = question.field, question in self._chosen
        if for_standard:
            self._settled.add(question)
        if not self.counting.is_standard(question):
            if for_standard:
                text = f"The data suggests that this partner {question.standard_habit}"
                self.remarks.append(Remark(text + for_standard, field, "standard", True))
        elif for_other and (for_standard or is_chosen):
            start = "The evidence is mixed, but part of it" if for_standard else "The data"
            text = f"{start} suggests that this partner {question.other_habit}{for_other}"
            self.remarks.append(Remark(text, field, question.other, is_doubt=True))
        elif for_other:
            self.counting = self.counting.flipped(question)
            self._moved.add(question)
            text = f"The CONTRL is read as if this partner {question.other_habit}{for_other}"
            self.remarks.append(Remark(text, field, "standard", is_doubt=False))

    def locate(self, path: ReportPath, meanings: Meanings) -> Location | None:
        """The result of `weigh`, if no rating could change it. That spares most of the work."""
        report = path[-1]
        question = Question.raised_by(report)
        has_one_reading = question is None or (question in self._settled and not report.is_gap)
        if has_one_reading and len(meanings) == 1 and meanings[0].kind not in _MAY_MEAN_OTHER:
            return locate(path, self._targets, self.counting)
        return None

    def weigh(self, path: ReportPath, meanings: Meanings) -> Weighed:
        reported = self._read(path, meanings, self.counting)
        question = Question.raised_by(path[-1])
        is_moved = question in self._moved
        if reported.location.candidates or (
            reported.rating == Rating.CONFIRMED
            and not is_moved
            and not reported.evidence.is_by_bytes
        ):
            return Weighed(reported.location, reported, reported)
        counted = []
        if question and question not in self._settled:
            other = self._read(path, meanings, self.counting.flipped(question), Way.OTHER_COUNTING)
            counted = [other] if other.location.place else []
        # Once the data has shown the other counting, the standard place is only offered.
        contends = not is_moved or reported.rating == Rating.IMPOSSIBLE
        rivals = [*self._neighbours(reported, meanings), *(counted if contends else [])]
        weighed = _decide(reported, rivals)
        offers = [reported] if weighed.lead is not reported and reported.location.place else []
        if is_moved or not weighed.is_confirmed:
            offers += [each for each in counted if is_moved or each.rating > Rating.IMPOSSIBLE]
        return replace(weighed, offers=tuple(offers))

    def _read(
        self,
        path: ReportPath,
        meanings: Meanings,
        counting: Counting,
        way: Way = Way.REPORTED,
        *,
        asks_precedents: bool = True,
    ) -> Reading:
        location = locate(path, self._targets, counting)
        if location.place:
            return Reading(
                way,
                location,
                self.rater.rate(location.place, meanings, asks_precedents=asks_precedents),
            )
        is_impossible = path[-1].is_gap and not location.candidates
        return Reading(way, location, Evidence(Rating.IMPOSSIBLE) if is_impossible else NO_EVIDENCE)

    def _neighbours(self, reported: Reading, meanings: Meanings) -> Iterator[Reading]:
        location, rater = reported.location, self.rater
        if location.is_at_trailer and location.nearest:
            yield from self._gaps_in(location.nearest)
        if (place := location.place) is None or reported.rating == Rating.CONFIRMED:
            return
        if claims(meanings, *_MAY_MEAN_AFTER) and (part := following_part(place)):
            evidence = rater.rate(part, meanings)
            if evidence.rating == Rating.CONFIRMED:
                yield Reading(Way.FOLLOWING, Location(part), evidence)
        for part in enclosing_parts(place) if claims(meanings, *_MAY_MEAN_AROUND) else ():
            if (evidence := rater.rate_around(part, meanings)).faults:
                yield Reading(Way.ENCLOSING, Location(part), evidence)

    def _gaps_in(self, whole: Place) -> Iterator[Reading]:
        assert whole.message is not None
        faults = self.rater.checker.order(whole.message).faults()
        missing = list(islice((each for each in faults if each.place.is_gap), _MOST_GAPS))
        for fault in missing:
            yield Reading(
                Way.ELSEWHERE, Location(fault.place), Evidence(Rating.CONFIRMED, (fault,))
            )
        for gap in () if missing else self.rater.precedents.gaps(whole.message)[:_MOST_GAPS]:
            evidence = Evidence(Rating.SUSPECT, remark=gap.text)
            yield Reading(Way.ELSEWHERE, Location(gap.place), evidence)


def _decide(reported: Reading, rivals: list[Reading]) -> Weighed:
    """The table in docs/positions.md."""
    own = reported.rating
    if reported.location.is_at_trailer:  # the place just before it is no likelier than any other
        elsewhere = [each for each in rivals if each.way == Way.ELSEWHERE]
        if len(elsewhere) != 1:
            return _ambiguous(elsewhere, reported) if elsewhere else _stay(reported)
        return Weighed(elsewhere[0].location, elsewhere[0], reported)
    # The finest place among those rated best.
    best = max(rivals, key=lambda each: (each.rating, each.way != Way.ENCLOSING), default=None)
    if best is None:
        return _stay(reported)
    if own == Rating.CONFIRMED and best.rating == own and not best.evidence.is_by_bytes:
        own = Rating.SUSPECT if _is_heuristic(reported.evidence) else own
    if best.rating <= own or (reported.location.place is None and best.rating < Rating.CONFIRMED):
        return _stay(reported)
    if own == Rating.IMPOSSIBLE or (own == Rating.POSSIBLE and best.rating == Rating.CONFIRMED):
        return Weighed(best.location, best, reported)
    return _ambiguous([best, reported], reported)


def _is_heuristic(evidence: Evidence) -> bool:
    """A letter among digits may be how that number is written; a fault of our check is not."""
    return evidence.is_by_bytes and evidence.faults[0].code == Code.WRONG_TYPE


def _stay(reported: Reading) -> Weighed:
    return Weighed(reported.location, reported, reported)


def _ambiguous(readings: list[Reading], reported: Reading) -> Weighed:
    places = tuple(each.location.place for each in readings if each.location.place)
    return Weighed(Location(candidates=places), readings[0], reported)


def _is_character_after(here: Reading, there: Reading, meanings: Meanings) -> bool:
    """Codes 21 and 22 may name the part before the character, which says nothing of counting."""
    place, other = here.location.place, there.location.place
    if not (place and other and claims(meanings, *_MAY_MEAN_AFTER)) or place.element == 1:
        return False
    following = following_part(place)
    return here.rating < Rating.CONFIRMED and following is not None and other.contains(following)


def _witnesses(paths: list[ReportPath]) -> list[ReportPath]:
    """Some of every kind of report, so that a rare one is heard beside thousands of another."""
    if len(paths) <= _MOST_WITNESSES:
        return paths
    kinds: dict[tuple[str, ...], list[ReportPath]] = {}
    for path in paths:
        kinds.setdefault((path[-1].code, *path[-1].components("element")), []).append(path)
    share = max(_MOST_WITNESSES // len(kinds), 1)
    spread = (path for same in kinds.values() for path in same[:: -(-len(same) // share)])
    return list(islice(spread, _MOST_WITNESSES))


def _proof(path: ReportPath, reading: Reading) -> str:
    code = shortened(path[-1].code, 12)
    return f": only then does code {code} fit ({reading.location.place or 'several places'})."
