"""Saying what is wrong at a reported place, from the data that is really there."""

from contrl_viewer.check.checker import Checker
from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.segments import name_of
from contrl_viewer.check.values import length_of
from contrl_viewer.contrl.codes import Meaning
from contrl_viewer.directory.model import ElementSpec
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.characters import LINE_BREAKS
from contrl_viewer.edifact.charsets import CHARACTER_SETS
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place, interchange_place, position_place
from contrl_viewer.wording import (
    capitalised,
    counted,
    in_sentence,
    listed,
    quoted,
    sentences,
    shortened,
)

_SHOWN_FAULTS = 3
_PARTNER_GUIDE = "the partner's own guide probably"
_ENVELOPE_CODES = (Code.REFERENCES_DIFFER, Code.WRONG_COUNT)


def confirming(faults: list[Fault], meanings: tuple[Meaning, ...]) -> list[Fault]:
    return [fault for fault in faults if any(each.is_confirmed_by(fault.code) for each in meanings)]


def missing_segments(message: Message, checker: Checker) -> str:
    gaps = [f"a {gap.tag} after segment {gap.position}" for gap in checker.order(message).gaps()]
    return f"Our check misses {listed(gaps)}." if gaps else ""


def evidence(place: Place, meanings: tuple[Meaning, ...], checker: Checker) -> str:
    return _Evidence(place, meanings, checker).text()


class _Evidence:
    def __init__(self, place: Place, meanings: tuple[Meaning, ...], checker: Checker) -> None:
        self._place = place
        self._meanings = meanings
        self._checker = checker
        self._rulebook: Rulebook = checker.library.rulebook_at(place)
        self._source = self._rulebook.source_of(place.tag or "")

    def _claims(self, code: Code) -> bool:
        """Whether the reported error is of exactly that kind."""
        return any(each.confirmed_by.split()[:1] == [code] for each in self._meanings)

    @property
    def _is_about_syntax(self) -> bool:
        return any(each.confirmed_by not in ("", Code.DUPLICATE) for each in self._meanings)

    def text(self) -> str:
        faults = self._checker.faults_in(self._place)
        if any(map(self._claims, _ENVELOPE_CODES)):
            faults = list(dict.fromkeys(faults + self._checker.envelope_faults(self._place)))
        if confirmed := confirming(faults, self._meanings):
            return self._told(confirmed)
        if self._place.is_gap:
            return self._told(faults) or self._gap()
        others = f"Our check finds this instead: {self._told(faults)}" if faults else ""
        return sentences(self._what_is_there(is_sound=not faults), others)

    def _told(self, faults: list[Fault]) -> str:
        def told(fault: Fault) -> str:
            position = fault.place.position
            if self._place.is_whole and position and not fault.place.is_gap:
                return f"Segment {position} ({shortened(fault.place.tag or '', 12)}): {fault.text}"
            return fault.text

        more = "Our check lists more." if len(faults) > _SHOWN_FAULTS else ""
        return sentences(*map(told, faults[:_SHOWN_FAULTS]), more)

    def _what_is_there(self, *, is_sound: bool) -> str:
        place = self._place
        if envelope := self._agreeing_envelope():
            return envelope
        if place.element:
            return self._absent_value() if place.is_absent else self._present_value(is_sound)
        if quote := self._header_value():
            return quote
        if place.is_whole:
            return self._whole(is_sound)
        return self._segment(is_sound)

    def _agreeing_envelope(self) -> str:
        trailer = self._place.whole().envelope(trailer=True)
        if trailer.segment is None:
            return ""
        doubt = "The partner may have received a different or damaged file."
        if self._claims(Code.WRONG_COUNT):
            count = quoted(trailer.segment.value(2))
            return f"The {trailer.tag} states {count}, and we find no other count. {doubt}"
        if self._claims(Code.REFERENCES_DIFFER):
            return (
                f"The {trailer.tag} has {quoted(trailer.segment.value(3))}, as its header does. "
                f"{doubt}"
            )
        return ""

    def _header_value(self) -> str:
        for about in filter(None, (meaning.about for meaning in self._meanings)):
            tag, element = about.split()
            whole = (
                self._place.whole() if tag == "UNH" else interchange_place(self._place.interchange)
            )
            header = whole.envelope(trailer=False)
            if (
                header.segment
                and header.tag == tag
                and not (place := header.inside(int(element))).may_be_password
            ):
                name = in_sentence(name_of(place, self._rulebook.spec_at(place)))
                return f"In the {tag}, {name} is {quoted(place.value) if place.value else 'empty'}."
        return ""

    def _whole(self, is_sound: bool) -> str:
        owner = self._place.owner_name
        if not (is_sound and self._is_about_syntax):
            return f"The report is about {owner} as a whole."
        scope = owner if self._place.message else f"the envelope of {owner}"
        return sentences(f"Our check finds nothing wrong in {scope}.", self._rulebook.limitation)

    def _segment(self, is_sound: bool) -> str:
        place, rulebook = self._place, self._rulebook
        layout = rulebook.segment(place.tag or "")
        name = f"The {shortened(place.tag or '', 12)}"
        name += f" ({in_sentence(layout.name)})" if layout else ""
        if self._claims(Code.MISSING) and place.tag in ("UNA", *place.envelope_tags):
            return f"{name} is there in this file; the partner may have received a damaged one."
        if not (is_sound and self._is_about_syntax):
            return f"The report is about {in_sentence(name)} as a whole."
        if limit := self._repeat_limit():
            return limit
        if place.message and not rulebook.structure and place.tag not in place.envelope_tags:
            return sentences(f"We find nothing wrong in {in_sentence(name)}.", rulebook.limitation)
        return f"{name} looks valid to us, so {_PARTNER_GUIDE} forbids it or something in it."

    def _repeat_limit(self) -> str:
        message = self._place.message
        is_group = self._claims(Code.TOO_MANY_GROUP_REPEATS)
        if message is None or not (is_group or self._claims(Code.TOO_MANY_REPEATS)):
            return ""
        order = self._checker.order(message)
        node = order.node_at(self._place)
        if node is None:
            return ""
        opens_group = node.groups and node.indexes[-1] == 0
        slot = node.groups[-1] if node.groups and (is_group or opens_group) else node.path[-1]
        name = f"Segment group {slot.name[2:]}" if slot.children else slot.name
        limit = f"{name} may occur {counted(slot.repeats, 'time')} here in {self._source}"
        if excess := order.first_excess_of(slot):
            return f"{limit}; segment {excess.position} is the first one too many."
        return f"{limit}, and the message keeps to that; {_PARTNER_GUIDE} allows fewer."

    def _gap(self) -> str:
        place, message = self._place, self._place.message
        if place.tag:
            return f"There is no {shortened(place.tag, 12)} here."
        assert message is not None and place.position is not None
        positions = range(place.position, min(place.position + 1, len(message.counted_starts)) + 1)
        tags = [
            f"segment {n} ({shortened(position_place(message, n).tag or '', 12)})"
            for n in positions
        ]
        where = f"between {listed(tags)}" if len(tags) == 2 else f"after {tags[0]}"
        start = f"A segment is missing {where}."
        if not self._rulebook.structure:
            return sentences(start, "The CONTRL does not say which.", self._rulebook.limitation)
        if elsewhere := missing_segments(message, self._checker):
            return f"{start} {self._rulebook.release_name} requires none there. {elsewhere}"
        return (
            f"{start} {self._rulebook.release_name} requires none here, so {_PARTNER_GUIDE} "
            "requires one that the UN leaves optional."
        )

    def _absent_value(self) -> str:
        place, rulebook = self._place, self._rulebook
        spec = rulebook.spec_at(place)
        name = name_of(place, spec)
        if place.occurrence and place.occurrence > 1:
            name = f"Occurrence {place.occurrence} of {in_sentence(name)}"
        if spec is None and rulebook.binding_segment(place.tag or ""):
            return (
                f"{name} is not there, and {self._source} defines no such position in {place.tag}."
            )
        if not self._claims(Code.MISSING):
            return (
                f"{name} is empty. The partner may require a value, count differently, "
                "or have received another file."
            )
        if rulebook.binding_spec_at(place):
            return (
                f"{name} is not there. It is optional in {self._source}, "
                f"so {_PARTNER_GUIDE} requires it."
            )
        return sentences(f"{name} is not there.", rulebook.limitation)

    def _present_value(self, is_sound: bool) -> str:
        place, rulebook = self._place, self._rulebook
        value, spec = place.value or "", rulebook.binding_spec_at(place)
        name = name_of(place, rulebook.spec_at(place))
        if place.may_be_password:
            return f"{name} is set. It is not repeated here."
        meaning = rulebook.meaning_of(value, spec)
        facts = [
            f"{name} is {quoted(value)}" + (f", which means {quoted(meaning)}." if meaning else ".")
        ]
        if self._claims(Code.TOO_LONG) or self._claims(Code.TOO_SHORT):
            facts.append(
                f"It has {counted(length_of(value, spec.format if spec else None), 'character')}."
            )
        if cause := self._cause_in_the_bytes(value):
            return sentences(*facts, cause)
        if self._claims(Code.INVALID_CHARACTER):
            facts.append(self._unusual_characters(value))
        if self._claims(Code.MISSING):
            facts.append(
                "So it is not missing here; the partner may want more in it, or count differently."
            )
        elif is_sound and self._is_about_syntax:
            facts.append(self._verdict_on(spec))
        return sentences(*facts)

    def _verdict_on(self, spec: ElementSpec | None) -> str:
        place = self._place
        if place.element == 1:
            return "That is a well-formed tag; the partner may not count the tag as position 1."
        if spec:
            form = f" ({spec.format} in {self._source})" if spec.format else ""
            verdict = f"It looks valid to us{form}, so {_PARTNER_GUIDE} forbids it."
            if self._may_be_an_unlisted_code(spec):
                verdict += f" If it is a code, import {self._source} to have its code list checked."
            return verdict
        if self._rulebook.binding_segment(place.tag or ""):
            return f"{capitalised(self._source)} defines no such position in {place.tag}."
        return self._rulebook.limitation

    def _may_be_an_unlisted_code(self, spec: ElementSpec) -> bool:
        first = spec.component(1)
        is_coded = (
            first is not None and first.id[0] != "0" and int(first.id[-1]) % 2 == 1
        )  # by the UN's numbering
        return is_coded and self._claims(Code.INVALID_VALUE) and not self._rulebook.is_imported

    def _cause_in_the_bytes(self, value: str) -> str:
        """What the partner sees, but the decoded value does not show."""
        interchange = self._place.interchange
        size = len(value.encode(interchange.tokenizer.codec, "replace"))
        if self._claims(Code.TOO_LONG) and size > len(value):
            return f"They take {size} bytes, which the partner may be counting."
        if not self._claims(Code.INVALID_CHARACTER):
            return ""
        written = interchange.tokenizer.data[slice(*self._place.span)]
        if not interchange.wrap_width and any(byte in written for byte in LINE_BREAKS):
            return "In the file a line break stands inside it, which no character set allows."
        if interchange.encoding_conflict and not value.isascii():
            return f"{interchange.encoding_conflict} The partner would see other characters."
        return ""

    def _unusual_characters(self, value: str) -> str:
        interchange = self._place.interchange
        unusual = [f"“{each}”" for each in CHARACTER_SETS["UNOB"].strangers(value)]
        if unusual and interchange.charset.codec:
            return (
                f"{interchange.charset} has {listed(unusual)}, but the partner may not take that."
            )
        return ""
