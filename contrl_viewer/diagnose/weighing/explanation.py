"""Saying what is wrong at a reported place, from the data that is really there."""

import re
from collections.abc import Sequence

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.segments import name_of
from contrl_viewer.check.values import length_of
from contrl_viewer.diagnose.advice import is_code
from contrl_viewer.diagnose.pairing.targets import WRONG_FILE
from contrl_viewer.diagnose.weighing.byte_tests import is_figure
from contrl_viewer.diagnose.weighing.rating import Evidence, Meanings, Rater, Rating, claims
from contrl_viewer.diagnose.weighing.readings import Weighed
from contrl_viewer.directory.model import ElementSpec
from contrl_viewer.edifact.charsets import CHARACTER_SETS
from contrl_viewer.edifact.place import Place, position_place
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


def explanation_of(weighed: Weighed, meanings: Meanings, rater: Rater) -> str:
    lead, reported = weighed.lead, weighed.reported.location
    if (place := lead.location.place) is None:
        return reported.reason
    text = _Explanation(place, meanings, rater).text(lead.evidence)
    if not weighed.location.candidates:
        return text
    if reported.place:
        return f"{text} Counted by the standard, the CONTRL points at {_brief(reported.place)}."
    return text if reported.is_at_trailer else sentences(reported.reason, text)


def _brief(place: Place) -> str:
    if place.is_gap:
        return f"the gap after segment {place.position}"
    value = "" if place.may_be_password or not place.value else f", {quoted(place.value)}"
    return f"element {place.element}{value}" if place.element else f"segment {place.position}"


class _Explanation:
    def __init__(self, place: Place, meanings: Meanings, rater: Rater) -> None:
        self._place = place
        self._meanings = meanings
        self._rater = rater
        self._checker = rater.checker
        self._rulebook = rater.checker.library.rulebook_at(place)
        self._source = self._rulebook.source_of(place.tag or "")
        self._own_rule = (
            "a rule beyond that guide, or another edition of it, probably"
            if self._rulebook.guide
            else "the partner's own guide probably"
        )

    def _claims(self, *codes: Code) -> bool:
        return claims(self._meanings, *codes)

    @property
    def _is_about_syntax(self) -> bool:
        return any(each.confirmed_by not in ("", Code.DUPLICATE) for each in self._meanings)

    def text(self, evidence: Evidence) -> str:
        """That the partner's guide forbids it is said last, when all else has been ruled out."""
        place, rater = self._place, self._rater
        if evidence.rating == Rating.CONFIRMED and place.is_whole and not self._meanings[0].code:
            return f"{self._whole(is_sound=False)} Our check finds: {self._told(evidence.faults)}"
        if evidence.rating == Rating.CONFIRMED:
            spec = self._rulebook.spec_at(place)
            wants_code = spec is not None and is_code(spec)
            return sentences(
                self._told(evidence.faults),
                rater.precedent(place, self._meanings) if wants_code else "",
            )
        remark = (
            evidence.remark
            if evidence.rating == Rating.SUSPECT
            else rater.precedent(place, self._meanings)
        )
        if evidence.faults:
            limit = self._rulebook.limitation if not self._rulebook.is_exact else ""
            return sentences(self._told(evidence.faults), remark, limit)
        if seen := rater.seen_in_message(place, self._meanings):
            return f"The partner does not say where in {place.owner_name}. {self._told(seen)}"
        is_about_parts = self._is_about_syntax or not place.is_whole
        here, near = rater.other_faults(place) if is_about_parts else ([], [])
        others = ""
        if here or near:
            lead_in = "Our check finds this instead" if here else "Close by, our check finds"
            others = f"{lead_in}: {self._told(here or near)}"
        is_elsewhere = not place.is_whole and rater.same_error_in(place, self._meanings)
        is_sound = not (others or is_elsewhere or remark or evidence.rating != Rating.POSSIBLE)
        facts = (
            self._gap(is_sound=is_sound, is_named=bool(remark))
            if place.is_gap
            else self._what_is_there(is_sound=is_sound)
        )
        if is_about_parts and not (
            place.element or place.is_gap or others or evidence.rating == Rating.SUSPECT
        ):
            remark = self._differences() or remark
        limit = self._rulebook.limitation if facts.endswith(self._rulebook.limitation) else ""
        return sentences(facts.removesuffix(limit).rstrip(), others, remark, limit)

    def _differences(self) -> str:
        return sentences(*map(str, self._rater.differences(self._place)))

    def _told(self, faults: Sequence[Fault]) -> str:
        def told(fault: Fault) -> str:
            place = fault.place
            if place.message != self._place.message:
                return f"{capitalised(str(place))}: {fault.text}"
            if place.segment != self._place.segment and place.position and place.segment:
                return f"Segment {place.position} ({place.shown_tag}): {fault.text}"
            return fault.text

        more = "Our check lists more." if len(faults) > _SHOWN_FAULTS else ""
        return sentences(*dict.fromkeys(map(told, faults[:_SHOWN_FAULTS])), more)

    def _what_is_there(self, *, is_sound: bool) -> str:
        place = self._place
        if envelope := self._agreeing_envelope():
            return envelope
        if place.element:
            return (
                self._absent_value(is_sound) if place.is_absent else self._present_value(is_sound)
            )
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
        """The element that the code is about, in the nearest header that has it."""
        whole: Place | None = self._place.whole()
        while whole:
            header = whole.envelope(trailer=False)
            elements = (each.element_in(header.tag or "") for each in self._meanings)
            if header.segment and (element := next(filter(None, elements), None)):
                place = header.inside(element)
                name = in_sentence(name_of(place, self._rulebook.spec_at(place)))
                value = "set" if place.may_be_password else quoted(place.value or "")
                return f"In the {header.tag}, {name} is {value if place.value else 'empty'}."
            whole = whole.above()
        return ""

    def _whole(self, is_sound: bool) -> str:
        owner = self._place.owner_name
        if not self._meanings[0].code:
            start = f"The partner rejects {owner} with no error code."
        elif not (is_sound and self._is_about_syntax):
            return f"The report is about {owner} as a whole."
        else:
            start = f"The partner does not say where in {owner}."
        if not is_sound:
            return start
        found = (
            "no error"
            if any(each.confirmed_by == "any" for each in self._meanings)
            else "no such error"
        )
        return sentences(start, f"Our check finds {found} in it.", self._rulebook.limitation)

    def _segment(self, is_sound: bool) -> str:
        place, rulebook = self._place, self._rulebook
        layout = rulebook.layout_at(place)
        name = f"The {place.shown_tag}"
        name += f" ({layout.name_in_sentence})" if layout else ""
        if self._claims(Code.MISSING) and place.tag in ("UNA", *place.envelope_tags):
            return f"{name} is there in this file; the partner may have received a damaged one."
        if limit := self._repeat_limit():
            return limit
        if not (is_sound and self._is_about_syntax):
            return f"The report is about {in_sentence(name)} as a whole."
        if place.message and not rulebook.structure and place.tag not in place.envelope_tags:
            return sentences(f"We find nothing wrong in {in_sentence(name)}.", rulebook.limitation)
        return f"{name} looks valid to us, so {self._own_rule} forbids it or something in it."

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
        name = f"Segment group {slot.name[2:]}" if slot.children else slot.label
        name += f" with {slot.label}" if slot.children and slot.title else ""
        limit = f"{name} may occur {counted(slot.repeats, 'time')} here in {self._source}"
        if excess := order.first_excess_of(slot):
            return f"{limit}; segment {excess.position} is the first one too many."
        return f"{limit}, and the message keeps to that; {self._own_rule} allows fewer."

    def _gap(self, *, is_sound: bool, is_named: bool) -> str:
        place, message = self._place, self._place.message
        if message is None or place.position is None or (place.tag and not is_named):
            return f"There is no {place.shown_tag} here."
        positions = range(place.position, min(place.position + 1, len(message.counted_starts)) + 1)
        tags = [
            f"segment {n} ({shortened(position_place(message, n).tag or '', 12)})"
            for n in positions
        ]
        where = f"between {listed(tags)}" if len(tags) == 2 else f"after {tags[0]}"
        start = f"A segment is missing {where}."
        if is_named:
            return start
        if not self._rulebook.structure:
            return sentences(start, "The CONTRL does not say which.", self._rulebook.limitation)
        if not is_sound:
            return f"{start} {self._rulebook.source} requires none there."
        return (
            f"{start} {self._rulebook.source} requires none here, so {self._own_rule} requires one."
        )

    def _absent_value(self, is_sound: bool) -> str:
        place, rulebook = self._place, self._rulebook
        spec = rulebook.binding_spec_at(place)
        name = name_of(place, rulebook.spec_at(place))
        if place.occurrence and place.occurrence > 1:
            name = f"Occurrence {place.occurrence} of {in_sentence(name)}"
        if spec is None and rulebook.binding_layout_at(place):
            return (
                f"{name} is not there, and {self._source} defines no such position in {place.tag}."
            )
        if not self._claims(Code.MISSING):
            return (
                f"{name} is empty. The partner may require a value, count differently, "
                "or have received another file."
            )
        if is_sound and spec:
            status = "not used" if spec.is_unused else "optional"
            return (
                f"{name} is not there. It is {status} in {self._source}, "
                f"so {self._own_rule} requires it."
            )
        return sentences(f"{name} is not there.", rulebook.limitation if is_sound else "")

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
        if self._claims(Code.INVALID_CHARACTER):
            facts.append(self._unusual_characters(value))
        if self._claims(Code.MISSING):
            facts.append("So it is not missing here; the partner may want more in it.")
        elif is_sound and self._is_about_syntax:
            facts.append(self._verdict_on(spec))
        return sentences(*facts)

    def _verdict_on(self, spec: ElementSpec | None) -> str:
        place = self._place
        value = place.value or ""
        is_plain_number = (
            self._claims(Code.WRONG_TYPE) and spec and is_figure(spec) and value.isdigit()
        )
        is_plain_text = self._claims(Code.INVALID_CHARACTER) and re.fullmatch("[A-Z0-9 ]+", value)
        is_shortest = self._claims(Code.TOO_LONG) and len(value) == 1
        if is_plain_number or is_plain_text or is_shortest:
            return f"Nothing in it fits that code; {WRONG_FILE}"
        if place.element == 1:
            return "That is a well-formed tag; the partner may not count the tag as position 1."
        if spec:
            form = f" ({spec.format} in {self._source})" if spec.format else ""
            verdict = f"It looks valid to us{form}, so {self._own_rule} forbids it."
            if self._may_be_an_unlisted_code(spec):
                verdict += f" Code lists are not checked until you import {self._source}."
            return verdict
        if self._rulebook.binding_layout_at(place):
            return f"{capitalised(self._source)} defines no such position in {place.tag}."
        return self._rulebook.limitation

    def _may_be_an_unlisted_code(self, spec: ElementSpec) -> bool:
        first = spec.component(1)
        # The UN numbers codes and identifiers oddly.
        is_coded = first and first.id[0] != "0" and int(first.id[-1]) % 2 == 1 and is_code(first)
        return bool(is_coded and self._claims(Code.INVALID_VALUE) and self._rulebook.wanted_release)

    def _unusual_characters(self, value: str) -> str:
        interchange = self._place.interchange
        unusual = [f"“{each}”" for each in CHARACTER_SETS["UNOB"].strangers(value)]
        if unusual and interchange.charset.codec:
            return (
                f"{interchange.charset} has {listed(unusual)}, but the partner may not take that."
            )
        return ""
