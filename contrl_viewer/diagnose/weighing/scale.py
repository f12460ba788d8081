"""Choosing among the readings of each report, and learning from them how the partner counts."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, groupby, islice
from operator import attrgetter

from contrl_viewer.check.fault import Code
from contrl_viewer.contrl.report import ReportPath, meanings_of
from contrl_viewer.diagnose.counting import Choice, Counting, Question, Remark
from contrl_viewer.diagnose.locating import Location, Locator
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
from contrl_viewer.diagnose.weighing.readings import Reading, Way, Weighed, decide
from contrl_viewer.edifact.place import Place
from contrl_viewer.progress import Progress, tracked
from contrl_viewer.wording import shortened

_MOST_WITNESSES = 200  # reports, spread evenly over a CONTRL that has more
_MOST_GAPS, _MOST_RATED = 5, 12
_MAY_MEAN_AROUND = (Code.TOO_MANY_PARTS, Code.TRAILING_SEPARATOR, Code.INVALID_SERVICE_CHARACTER)
_MAY_MEAN_AFTER = (Code.INVALID_CHARACTER, Code.INVALID_SERVICE_CHARACTER)
_ABOUT_A_VALUE = (Code.INVALID_VALUE, Code.VALUE_NOT_SUPPORTED)
_MAY_MEAN_OTHER = frozenset(_MAY_MEAN_AROUND + _MAY_MEAN_AFTER)


class Scale:
    def __init__(self, targets: Targets, rater: Rater, profile: str, choice: Choice) -> None:
        self.rater = rater
        self.counting = choice.counting
        self.remarks: list[Remark] = []
        self._locator = Locator(targets)
        self._profile = profile
        self._chosen = {each for each in Question if getattr(choice, each.field)}
        self._settled = set(self._chosen)  # the other counting is no longer offered
        self._moved: set[Question] = set()  # the data has shown the other counting
        self._mixed: set[Question] = set()  # settled, though part of the data disagrees
        self._may_move: dict[object, bool] = {}  # by the form of a report

    def settle(self, paths: list[ReportPath], progress: Progress) -> None:
        """A partner counts one way throughout, so one telling report speaks for all."""
        alike: dict[object, list[ReportPath]] = {}
        for path in tracked(paths, progress, 256):
            alike.setdefault((path[-1].form, path[-1].is_gap), []).append(path)
        for question in Question:
            concerned = [
                same for same in alike.values() if Question.raised_by(same[0][-1]) is question
            ]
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
            meanings = meanings_of(report, self._profile)
            here = self._read(path, meanings, standard, asks_precedents=False)
            there = self._read(path, meanings, other, asks_precedents=False)
            if Rating.CONFIRMED == there.rating > here.rating:  # only then do suspects matter
                here = self._read(path, meanings, standard)
            if here.location.is_at_trailer or _is_character_after(here, there, meanings):
                can_stay = True
            elif here.rating == Rating.CONFIRMED > there.rating:
                for_standard, can_stay = for_standard or _proof(path, here), True
                heard.add(kind)
            elif there.is_certain and here.rating <= Rating.POSSIBLE:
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
            self._mixed.update([] if is_chosen else [question])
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
        if (may_move := self._may_move.get(key := (report.form, report.is_gap))) is None:
            question = Question.raised_by(report)
            is_open = question and (question not in self._settled or question in self._mixed)
            may_move = bool(is_open or meanings[1:] or meanings[0].kind in _MAY_MEAN_OTHER)
            self._may_move[key] = may_move
        if may_move:
            return None
        location = self._locator.locate(path, self.counting)
        return None if location.candidates or location.is_at_trailer else location

    def weigh(self, path: ReportPath, meanings: Meanings) -> Weighed:
        reported = self._read(path, meanings, self.counting)
        question = Question.raised_by(path[-1])
        is_moved = question in self._moved
        if reported.location.candidates:
            return self._among_candidates(reported, meanings)
        if reported.rating == Rating.CONFIRMED and not (is_moved or reported.evidence.is_weak):
            return Weighed(reported.location, reported, reported)
        counted = []
        is_mixed = question in self._mixed
        if question and (question not in self._settled or is_mixed):
            other = self._read(path, meanings, self.counting.flipped(question), Way.OTHER_COUNTING)
            counted = [other] if other.location.place else []
        # Once the data has shown a counting, the other one is only offered.
        contends = not (is_moved or is_mixed) or reported.rating == Rating.IMPOSSIBLE
        rivals = [*self._neighbours(reported, meanings), *(counted if contends else [])]
        weighed = decide(reported, rivals)
        offers = [reported] if weighed.lead is not reported and reported.location.place else []
        if is_moved or not weighed.is_confirmed:
            offers += [each for each in counted if is_moved or _is_worth_a_look(each, meanings)]
        return replace(weighed, offers=tuple(offers))

    def _among_candidates(self, reported: Reading, meanings: Meanings) -> Weighed:
        """Those that bear the code out come first. They are still only candidates."""
        location, fitting = reported.location, []
        for place in location.candidates[:_MOST_RATED] if meanings[0].code else ():
            evidence = self.rater.rate(place, meanings, asks_precedents=False)
            if evidence.rating == Rating.CONFIRMED:
                fitting.append(Reading(Way.REPORTED, Location(place), evidence))
        if not fitting:
            return Weighed(location, reported, reported)
        first = [each.location.place for each in fitting]
        ordered = sorted(location.candidates, key=lambda each: each not in first)
        return Weighed(replace(location, candidates=tuple(ordered)), fitting[0], reported)

    def _read(
        self,
        path: ReportPath,
        meanings: Meanings,
        counting: Counting,
        way: Way = Way.REPORTED,
        *,
        asks_precedents: bool = True,
    ) -> Reading:
        location = self._locator.locate(path, counting)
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
        missing = islice((each for each in faults if each.place.is_gap), _MOST_GAPS)
        runs = [tuple(run) for _span, run in groupby(missing, attrgetter("place.span"))]
        for run in runs:
            yield Reading(Way.ELSEWHERE, Location(run[0].place), Evidence(Rating.CONFIRMED, run))
        gaps = () if runs else self.rater.precedents.gaps(whole.message)[:_MOST_GAPS]
        for same in (list(run) for _span, run in groupby(gaps, attrgetter("place.span"))):
            evidence = Evidence(Rating.SUSPECT, remark=" ".join(each.text for each in same))
            yield Reading(Way.ELSEWHERE, Location(same[0].place), evidence)


def _is_worth_a_look(other: Reading, meanings: Meanings) -> bool:
    """A partner can call an absent value invalid, but that is too rare to offer on no evidence."""
    place = other.location.place
    is_idle = place and place.is_absent and claims(meanings, *_ABOUT_A_VALUE)
    return other.rating > (Rating.POSSIBLE if is_idle else Rating.IMPOSSIBLE)


def _is_character_after(here: Reading, there: Reading, meanings: Meanings) -> bool:
    """Codes 21 and 22 may name the part before the character, which says nothing of counting."""
    place, other = here.location.place, there.location.place
    if not (place and other and claims(meanings, *_MAY_MEAN_AFTER)) or place.element == 1:
        return False
    following = following_part(place)
    return here.rating < Rating.CONFIRMED and following is not None and other.contains(following)


def _witnesses(alike: list[list[ReportPath]]) -> list[ReportPath]:
    """Some of every kind of report, so that a rare one is heard beside thousands of another."""
    kinds: dict[tuple[str, ...], list[ReportPath]] = {}
    for same in alike:
        kinds.setdefault((same[0][-1].code, *same[0][-1].components("element")), []).extend(same)
    if sum(map(len, alike)) <= _MOST_WITNESSES:
        return sorted(chain(*alike), key=lambda path: path[-1].start)
    share = max(_MOST_WITNESSES // len(kinds), 1)
    spread = (path for same in kinds.values() for path in same[:: -(-len(same) // share)])
    return list(islice(spread, _MOST_WITNESSES))


def _proof(path: ReportPath, reading: Reading) -> str:
    code = shortened(path[-1].code, 12)
    return f": only then does code {code} fit ({reading.location.place or 'several places'})."
