"""Examining one segment against its layout."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain, islice, repeat

from contrl_viewer.check import kinds
from contrl_viewer.check.fault import Code, Fault, FaultKind, Problem
from contrl_viewer.check.terminators import how_to_write
from contrl_viewer.check.values import (
    DATE_PICTURES,
    SERVICE_DATE,
    SERVICE_TIME,
    ValueRules,
    date_problem,
    service_time_problem,
)
from contrl_viewer.directory.model import ElementSpec
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import Field, Parts
from contrl_viewer.intake.text.escapes import suspected

DATE_ID, DATE_FORMAT_ID, AGENCY_ID = "2380", "2379", "3055"
UN_AGENCY = "6"
DATE_TAG = "DTM"  # its date and format stand at the same places in every release
DATE_PARTS = ("2005", DATE_ID, DATE_FORMAT_ID)
_DIVISIBLE_ID = "0068"  # partners may agree on components within its 35 characters
_CODES_NAMED = 12
_MOST_PARTS = 999  # a CONTRL cannot point further


def segment_faults(
    place: Place,
    rulebook: Rulebook,
    *,
    every_problem: bool = False,
    among: Iterable[int] | None = None,
) -> list[Fault]:
    """The faults inside a segment, with only the elements `among` those positions looked into.

    Of each value only the most telling is given, unless `every_problem` is asked for.
    """
    return list(_Examiner(place, rulebook, every_problem).faults(among))


class _Examiner:
    def __init__(self, place: Place, rulebook: Rulebook, every_problem: bool) -> None:
        assert place.segment is not None and place.tag is not None
        self._place, self._segment, self._tag = place, place.segment, place.tag
        self._characters = place.interchange.characters
        self._rulebook = rulebook
        self._layout = rulebook.binding_layout_at(place)
        self._rules = ValueRules.of(place.interchange)
        self._every_problem = every_problem

    def faults(self, positions: Iterable[int] | None) -> Iterator[Fault]:
        elements, layout = self._segment.elements, self._layout
        if layout and (used := elements.used - 1) > len(layout.elements):
            surplus = kinds.TOO_MANY_ELEMENTS(count=used, limit=len(layout.elements))
            yield self._too_many(surplus, self._place, self._characters.element)
        elif self._segment.has_trailing_separator:
            yield kinds.TRAILING_SEPARATOR.at(self._place).as_warning(self._rules.syntax < 4)
        last = len(layout.elements) + 1 if layout else min(len(elements), _MOST_PARTS)
        for position in positions or range(1, last + 1):
            yield from self._element_faults(position)

    def _too_many(self, problem: Problem, place: Place, separator: bytes) -> Fault:
        fault = problem.at(place, source=self._rulebook.source_of(self._tag))
        characters = self._characters
        return fault.with_remark(
            how_to_write(separator, characters) if characters.release else None
        )

    def _element_faults(self, position: int) -> Iterator[Fault]:
        spec = self._layout.element(position) if self._layout else None
        element = self._segment.elements.at(position)
        if position == 1:
            yield from self._counter_faults(element.components)
        elif element.is_empty:
            if spec and spec.is_mandatory:
                yield _missing(self._place.inside(position), spec)
        elif spec and spec.is_unused:
            yield kinds.UNUSED_VALUE.at(self._place.inside(position), spec=spec)
        else:
            occurrences, limit = element.occurrences, spec.repeats if spec else _MOST_PARTS
            for number, field in enumerate(islice(occurrences, limit), 1):
                if not field.is_empty:
                    occurrence = number if len(occurrences) > 1 else None
                    yield from self._occurrence_faults(field.components, position, occurrence, spec)
            if spec and occurrences.used > limit:
                surplus = kinds.TOO_MANY_OCCURRENCES(count=occurrences.used, limit=limit, spec=spec)
                place = self._place.inside(position, None, limit + 1)
                yield self._too_many(surplus, place, self._characters.repetition)

    def _counter_faults(self, parts: Parts) -> Iterator[Fault]:
        """Before syntax 4, a tag may be followed by nesting counters, as in DDD:1:2."""
        if len(parts) == 1:
            return
        place, characters = self._place.inside(1), self._characters
        if self._rules.syntax > 3 or self._tag.startswith("UN"):
            owner = "syntax 4" if self._rules.syntax > 3 else "a service segment"
            yield kinds.COUNTERS.at(place, characters=characters, owner=owner)
        elif not all(part.is_empty or part.value.isdigit() for part in islice(parts, 1, 10)):
            yield kinds.BAD_COUNTERS.at(place, characters=characters)

    def _occurrence_faults(
        self, parts: Parts, position: int, occurrence: int | None, spec: ElementSpec | None
    ) -> Iterator[Fault]:
        values = [part.value for part in islice(parts, _MOST_PARTS)]
        specs: Sequence[ElementSpec | None] = [None] * len(values)
        if spec:
            specs = spec.components or (spec,)
        if spec and spec.id == _DIVISIBLE_ID:
            values = [":".join(values)]
        elif spec and parts.used > len(specs):
            surplus = kinds.TOO_MANY_COMPONENTS(count=parts.used, limit=len(specs), spec=spec)
            place = self._place.inside(position, None, occurrence)
            yield self._too_many(surplus, place, self._characters.component)
            if not self._every_problem:
                return  # the components have probably slipped, so judging them would cascade

        is_composite = bool(spec.components) if spec else len(values) > 1
        pairs = [*zip(specs, chain(values, repeat("")), strict=False)]
        siblings = {  # a code that the guide refuses says nothing about its neighbours
            part.id: value for part, value in pairs if part and not _is_forbidden(value, part)
        }
        if spec is None and (self._tag, position) == (DATE_TAG, 2):
            siblings = dict(zip(DATE_PARTS, values, strict=False))
        for number, (part, value) in enumerate(pairs, 1):
            problems = (
                [*self._problems(value, part, parts.at(number), number, siblings)] if value else []
            )
            is_missing = part and part.is_mandatory and not value
            if not (problems or is_missing):
                continue
            place = self._place.inside(position, number if is_composite else None, occurrence)
            if part and is_missing:
                yield _missing(place, part)
            faults = [self._fault(each, place, value, part) for each in problems]
            faults.sort(key=lambda each: each.is_warning)
            yield from faults if self._every_problem else faults[:1]

    def _problems(
        self,
        value: str,
        spec: ElementSpec | None,
        written: Field,
        number: int,
        siblings: dict[str, str],
    ) -> Iterator[Problem]:
        """Of one value, the most telling first."""
        if spec and spec.is_unused:
            yield kinds.UNUSED_VALUE()
            spec = None
        yield from self._rules.problems(value, spec.format if spec else None)
        if self._has_idle_release(written):
            yield kinds.IDLE_RELEASE(value=value, release=self._characters.release)
        element_id = spec.id if spec else DATE_ID * (number == 2)
        if spec and _is_forbidden(value, spec):
            yield kinds.FORBIDDEN_CODE(value=value)
        elif problem := _time_problem(value, element_id, siblings):
            yield problem
        elif value.endswith(" ") and not (spec and spec.format and spec.format.is_fixed):
            yield kinds.PADDED(value=value)
        elif spec and self._is_unlisted(value, spec, siblings if number == 1 else {}):
            yield kinds.UNLISTED_CODE(value=value, source=self._rulebook.source_of(self._tag))

    def _has_idle_release(self, field: Field) -> bool:
        released = field.tokenizer.patterns.released.findall(field.tokenizer.unwrapped(*field.span))
        return not all(len(each) > 1 or each in self._characters.special for each in released)

    def _is_unlisted(self, value: str, spec: ElementSpec, siblings: dict[str, str]) -> bool:
        """An agency among the `siblings` says that the value comes from that agency's list."""
        codes = self._rulebook.closed_codes(spec)
        is_foreign = spec.id != AGENCY_ID and siblings.get(AGENCY_ID, "") not in ("", UN_AGENCY)
        is_service = spec.id.startswith("0")  # no subset adds to the codes of the syntax
        is_private = self._rulebook.may_be_private(value) and not is_service
        return bool(codes) and value not in codes and not (is_foreign or is_private)

    def _fault(self, problem: Problem, place: Place, value: str, spec: ElementSpec | None) -> Fault:
        named = self._rulebook.spec_at(place) if problem.kind is kinds.NO_DATE else spec
        fault, form = problem.at(place, spec=named or spec), spec.format if spec else None
        is_secret = place.message is None and place.may_be_password
        if is_secret and "value" in problem.facts:
            fault = _secret(problem.kind).at(place, spec=spec)
        if spec and spec.guide and problem.kind in kinds.OF_FORMAT:
            fault = fault.with_remark(kinds.FORMAT_OF_GUIDE(guide=spec.guide))
        if problem.kind is kinds.IDLE_RELEASE and not is_secret:
            return fault.with_remark(how_to_write(self._characters.release, self._characters))
        trimmed = value.rstrip(" ")
        if problem.kind is kinds.TOO_LONG and form and form.takes(trimmed):
            return fault.with_remark(kinds.BY_PADDING(count=len(value) - len(trimmed)))
        escape = None if fault.is_warning else suspected(value)
        if escape and not self._rules.problems(escape[1], form):
            # It is faulty only through what a log or an export made of it.
            remark = None if is_secret else kinds.ESCAPE(escape=escape[0])
            return fault.as_warning().with_remark(remark)
        return fault


def _is_forbidden(value: str, spec: ElementSpec) -> bool:
    return bool(spec.guide and spec.codes) and value not in spec.codes


def _time_problem(value: str, element_id: str, siblings: dict[str, str]) -> Problem | None:
    if element_id in (SERVICE_DATE, SERVICE_TIME):
        return service_time_problem(value, element_id)
    picture = DATE_PICTURES.get(siblings.get(DATE_FORMAT_ID, ""))
    return date_problem(value, picture) if picture and element_id == DATE_ID else None


def _missing(place: Place, spec: ElementSpec) -> Fault:
    fault = (kinds.REQUIRED_BY_GUIDE if spec.guide else kinds.VALUE_MISSING).at(place, spec=spec)
    is_short_list = 0 < len(spec.codes) <= _CODES_NAMED
    return fault.with_remark(kinds.WANTED_CODES(codes=[*spec.codes]) if is_short_list else None)


@cache
def _secret(kind: FaultKind) -> FaultKind:
    """The same kind of fault, told without a single character of what may be a password."""
    is_character = kind.code in (Code.INVALID_CHARACTER, Code.INVALID_SERVICE_CHARACTER)
    words = kinds.SECRET_CHARACTER if is_character else kinds.SECRET
    return replace(kind, words=words, differs_by="")
