"""Examining one segment against its layout."""

from collections.abc import Iterator
from itertools import islice

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.terminators import how_to_write
from contrl_viewer.check.values import (
    DATE_PICTURES,
    SERVICE_DATE,
    SERVICE_TIME,
    Problem,
    ValueRules,
    date_problem,
    service_time_problem,
)
from contrl_viewer.directory.model import ElementSpec, SegmentSpec
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import Field
from contrl_viewer.intake.escapes import suspected
from contrl_viewer.wording import capitalised, counted, listed, quoted, shortened, visible

DATE_ID, DATE_FORMAT_ID, AGENCY_ID = "2380", "2379", "3055"
UN_AGENCY = "6"
_DIVISIBLE_ID = "0068"  # partners may agree on components within its 35 characters
_OF_FORMAT = (Code.TOO_LONG, Code.TOO_SHORT, Code.WRONG_TYPE)
_UNDERSCORE = (
    "holds “_”, which only the newer definition of UNOA and UNOB has; some receivers reject it."
)
_CODES_NAMED = 12
_MOST_PARTS = 999  # a CONTRL cannot point further


def segment_faults(
    place: Place, rulebook: Rulebook, *, every_problem: bool = False, only: int | None = None
) -> list[Fault]:
    """The faults inside a segment, or in `only` one element.

    Of each value only the most telling is given, unless `every_problem` is asked for.
    """
    examiner = _Examiner(place, rulebook, every_problem)
    return list(examiner.element_faults(only) if only else examiner.faults())


def name_of(place: Place, spec: ElementSpec | None) -> str:
    """What to call the element or component at the start of a sentence."""
    if spec:
        return capitalised(spec.label)
    if place.element == 1:
        return "The tag"
    component = f"Component {place.component} of element" if place.component else "Element"
    return f"{component} {place.element}"


class _Examiner:
    def __init__(self, place: Place, rulebook: Rulebook, every_problem: bool) -> None:
        assert place.segment is not None and place.tag is not None
        self._place = place
        self._segment = place.segment
        self._tag = place.tag
        self._rulebook = rulebook
        self._layout = rulebook.binding_layout_at(place)
        self._rules = ValueRules.of(place.interchange)
        self._every_problem = every_problem

    def faults(self) -> Iterator[Fault]:
        elements, layout = self._segment.elements, self._layout
        if layout and (used := elements.used - 1) > len(layout.elements):
            yield self._too_many_elements(layout, used)
        elif self._has_trailing_separator():
            text = f"The {self._tag} has a separator with nothing after it, which must be left out."
            yield Fault(Code.TRAILING_SEPARATOR, self._place, text, self._rules.syntax < 4)
        last = len(layout.elements) + 1 if layout else min(len(elements), _MOST_PARTS)
        for position in range(1, last + 1):
            yield from self.element_faults(position)

    def _too_many_elements(self, layout: SegmentSpec, used: int) -> Fault:
        text = (
            f"The {self._tag} has {counted(used, 'data element')}; "
            f"{self._rulebook.source_of(self._tag)} defines {len(layout.elements)}."
            f"{self._release_hint(self._place.interchange.characters.element)}"
        )
        return Fault(Code.TOO_MANY_PARTS, self._place, text)

    def _release_hint(self, separator: bytes) -> str:
        characters = self._place.interchange.characters
        return f" {how_to_write(separator, characters)}" if characters.release else ""

    def _has_trailing_separator(self) -> bool:
        tokenizer, characters = self._segment.tokenizer, self._place.interchange.characters
        text = tokenizer.unwrapped(*self._segment.span)
        text = tokenizer.patterns.released.sub(b"x", text) + characters.element
        inner = (characters.component, characters.repetition)
        return text.endswith(characters.element * 2) or any(
            separator and separator + characters.element in text for separator in inner
        )

    def element_faults(self, position: int) -> Iterator[Fault]:
        if position == 1:
            yield from self._counter_faults()
            return
        spec = self._layout.element(position) if self._layout else None
        element = self._segment.elements.at(position)
        if element.is_empty:
            if spec and spec.is_mandatory:
                yield self._missing(self._place.inside(position), spec)
            return
        if spec and spec.is_unused:
            place = self._place.inside(position)
            yield Fault(Code.MISPLACED, place, f"{name_of(place, spec)} {_unused(spec)[1]}")
            return
        occurrences = element.occurrences
        limit = spec.repeats if spec else _MOST_PARTS
        for number, field in enumerate(islice(occurrences, limit), 1):
            if not field.is_empty:
                occurrence = number if len(occurrences) > 1 else None
                yield from self._occurrence_faults(field, position, occurrence, spec)
        if spec and (used := occurrences.used) > limit:
            place = self._place.inside(position, None, limit + 1)
            text = (
                f"{name_of(place, spec)} occurs {used:,} times; the limit is {limit}."
                f"{self._release_hint(self._place.interchange.characters.repetition)}"
            )
            yield Fault(Code.TOO_MANY_REPEATS, place, text)

    def _counter_faults(self) -> Iterator[Fault]:
        """Before syntax 4, a tag may be followed by nesting counters, as in DDD:1:2."""
        parts = self._segment.elements.at(1).components
        if len(parts) == 1:
            return
        characters = self._place.interchange.characters
        is_counted = all(part.is_empty or part.value.isdigit() for part in islice(parts, 1, 10))
        if self._rules.syntax > 3:
            code, rule = Code.TOO_MANY_PARTS, "syntax 4 has no nesting counters"
        elif self._tag.startswith("UN"):
            code, rule = Code.TOO_MANY_PARTS, "a service segment has no nesting counters"
        elif not is_counted:
            code, rule = Code.INVALID_VALUE, "nesting counters are numbers"
        else:
            return
        found, usual = (
            visible(each.decode("latin-1")) for each in (characters.component, characters.element)
        )
        text = f"The tag {self._tag} is followed by “{found}” instead of “{usual}”, but {rule}."
        yield Fault(code, self._place.inside(1), text)

    def _occurrence_faults(
        self, field: Field, position: int, occurrence: int | None, spec: ElementSpec | None
    ) -> Iterator[Fault]:
        parts = field.components
        values = [part.value for part in islice(parts, _MOST_PARTS)]
        specs = (spec.components or (spec,)) if spec else ()
        if spec and spec.id == _DIVISIBLE_ID:
            values = [":".join(values)]
        elif spec and (used := parts.used) > len(specs):
            place = self._place.inside(position, None, occurrence)
            text = (
                f"{name_of(place, spec)} has {counted(used, 'component')}; "
                f"{self._rulebook.source_of(self._tag)} defines {len(specs)}."
                f"{self._release_hint(self._place.interchange.characters.component)}"
            )
            yield Fault(Code.TOO_MANY_PARTS, place, text)
            if not self._every_problem:
                return  # the components have probably slipped, so judging them would cascade
        is_composite = bool(spec.components) if spec else len(values) > 1
        values += [""] * (len(specs) - len(values))
        by_id = {  # a code that the guide refuses says nothing about its neighbours
            part.id: value
            for part, value in zip(specs, values, strict=False)
            if not (part.guide and part.codes) or value in part.codes
        }
        release = field.tokenizer.characters.release
        has_release = release and field.tokenizer.data.find(release, *field.span) >= 0
        for number, value in enumerate(values[: len(specs) or None], 1):
            part = specs[number - 1] if specs else None
            errors = self._errors(value, part) if value else []
            doubts = self._doubts(value, part, number, by_id) if value and part else []
            if has_release and (idle := self._idle_release(parts.at(number))):
                doubts.insert(0, idle)
            if errors and self._rules.is_disputed(value):
                doubts.insert(0, (errors.pop(0)[0], _UNDERSCORE))
            if errors and (escape := self._escape(value, part)):
                doubts, errors = [(code, f"{rest} {escape}") for code, rest in errors], []
            if not (errors or doubts or (part and part.is_mandatory and not value)):
                continue
            place = self._place.inside(position, number if is_composite else None, occurrence)
            if part and not value:
                yield self._missing(place, part)
            name = name_of(place, part)
            faults = [
                Fault(
                    code, place, f"{name} {_discreetly(place, code, rest)}", (code, rest) in doubts
                )
                for code, rest in errors + doubts
            ]
            yield from faults if self._every_problem else faults[:1]

    def _errors(self, value: str, spec: ElementSpec | None) -> list[Problem]:
        errors = self._rules.problems(value, spec.format if spec else None)
        if not (spec and spec.guide):
            return errors
        if spec.is_unused:
            return [_unused(spec), *self._rules.problems(value, None)]
        errors = [
            (code, f"{rest} That is the format in {spec.guide}." if code in _OF_FORMAT else rest)
            for code, rest in errors
        ]
        if spec.codes and value not in spec.codes:
            allowed = listed([*map(shortened, spec.codes)], "or", _CODES_NAMED)
            text = f"is {quoted(value)}; {spec.guide} allows only {allowed} here."
            errors.append((Code.INVALID_VALUE, text))
        return errors

    def _idle_release(self, field: Field) -> Problem | None:
        characters = field.tokenizer.characters
        text = field.tokenizer.unwrapped(*field.span)
        released = field.tokenizer.patterns.released.findall(text)
        if all(len(each) > 1 or each in characters.special for each in released):
            return None
        return Code.INVALID_SERVICE_CHARACTER, (
            f"holds a single “{visible(characters.release.decode('latin-1'))}” before an ordinary "
            "character, which a receiver drops or rejects. "
            f"{how_to_write(characters.release, characters)}"
        )

    def _escape(self, value: str, spec: ElementSpec | None) -> str:
        """A remark, if the value is faulty only through what a log or an export made of it."""
        found = suspected(value)
        if not found or self._rules.problems(found[1], spec.format if spec else None):
            return ""
        return (
            f"It holds {quoted(found[0])}, which looks like an escape from a log or an export; "
            "this is an error only if the file was sent like this."
        )

    def _doubts(
        self, value: str, spec: ElementSpec, number: int, siblings: dict[str, str]
    ) -> list[Problem]:
        """What is no matter of syntax, but often the reason for a rejection."""
        picture = (
            DATE_PICTURES.get(siblings.get(DATE_FORMAT_ID, "")) if spec.id == DATE_ID else None
        )
        if picture and (problem := date_problem(value, picture)):
            return [problem]
        if spec.id in (SERVICE_DATE, SERVICE_TIME) and (
            problem := service_time_problem(value, spec.id)
        ):
            return [problem]
        codes = self._rulebook.closed_codes(spec)
        # An agency in the composite says that its first value comes from that agency's list.
        is_foreign = (
            number == 1
            and spec.id != AGENCY_ID
            and siblings.get(AGENCY_ID, "") not in ("", UN_AGENCY)
        )
        is_service = spec.id.startswith("0")  # no subset adds to the codes of the syntax
        is_own = spec.guide or (self._rulebook.may_be_private(value) and not is_service)
        if codes and value not in codes and not (is_foreign or is_own):
            release = self._rulebook.source_of(self._tag)
            return [
                (Code.INVALID_VALUE, f"is {quoted(value)}, a code that {release} does not list.")
            ]
        return []

    def _missing(self, place: Place, spec: ElementSpec) -> Fault:
        status = f"is required in {spec.guide}" if spec.guide else "is mandatory"
        text = f"{name_of(place, spec)} {status}, and is not there."
        if 0 < len(spec.codes) <= _CODES_NAMED:
            text += f" It must be {listed([*map(shortened, spec.codes)], 'or', _CODES_NAMED)}."
        return Fault(Code.MISSING, place, text)


def _unused(spec: ElementSpec) -> Problem:
    return Code.MISPLACED, f"must be empty: {spec.guide} does not use it here."


def _discreetly(place: Place, code: Code, rest: str) -> str:
    """Without a single character of what may be a password."""
    if place.message or not place.may_be_password:
        return rest
    if code in (Code.TOO_LONG, Code.TOO_SHORT):
        return rest.partition(" It holds")[0]
    is_character = code in (Code.INVALID_CHARACTER, Code.INVALID_SERVICE_CHARACTER)
    fault = "holds a character that is not allowed there" if is_character else "is not valid"
    return f"{fault}. It is not shown, since it may be a password."
