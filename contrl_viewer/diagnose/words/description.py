"""What stands at a reported place where we find no fault, and what may follow from that."""

import re

from contrl_viewer.check.fault import Code, name_of
from contrl_viewer.check.order.faults import Order
from contrl_viewer.diagnose.evidence.byte_tests import PARTY_QUALIFIER, value_spec
from contrl_viewer.diagnose.pairing.targets import WRONG_FILE
from contrl_viewer.diagnose.weighing.rating import EvidenceFinder
from contrl_viewer.directory.model import ElementSpec
from contrl_viewer.edifact.charsets import CHARACTER_SETS
from contrl_viewer.edifact.place import Place, position_place
from contrl_viewer.wording import capitalised, counted, in_sentence, listed, quoted, sentences

_DAMAGED = "The partner may have received a different or damaged file."


class Description:
    """The `conclusion` is a guess, to be told only when all else has been ruled out."""

    def __init__(self, place: Place, finder: EvidenceFinder) -> None:
        self._place, self._claim, self._library = place, finder.claim, finder.evidence.library
        self._rulebook = rulebook = self._library.rulebook_at(place)
        self._source = rulebook.source_of(place.tag or "")
        self._own_rule = "the partner's own guide probably"
        if rulebook.guide:
            self._own_rule = "a rule beyond that guide, or another edition of it, probably"
        elif self._library.pdf_guide_at(place):
            self._own_rule = "a rule that we cannot read from the guide probably"
        self.is_inexact = not rulebook.is_exact
        self.limitation = rulebook.limitation
        self.statement, self.conclusion = self._describe()

    def _describe(self) -> tuple[str, str]:
        place = self._place
        if place.is_gap:
            return self._gap()
        if envelope := self._agreeing_envelope():
            return f"{envelope} {_DAMAGED}", ""
        if place.element:
            return self._absent_value() if place.is_absent else self._present_value()
        if quote := self._header_value():
            return quote, ""
        return self._whole() if place.is_whole else self._segment()

    def _agreeing_envelope(self) -> str:
        trailer = self._place.whole().envelope(trailer=True)
        if trailer.segment and self._claim.is_about(Code.WRONG_COUNT):
            count = quoted(trailer.segment.value(2))
            return f"The {trailer.tag} states {count}, and we find no other count."
        if trailer.segment and self._claim.is_about(Code.REFERENCES_DIFFER):
            return f"The {trailer.tag} has {quoted(trailer.segment.value(3))}, as its header does."
        return ""

    def _header_value(self) -> str:
        """The element that the code is about, in the nearest header that has it."""
        whole: Place | None = self._place.whole()
        while whole:
            header = whole.envelope(trailer=False)
            elements = (each.element_in(header.tag or "") for each in self._claim.meanings)
            if header.segment and (element := next(filter(None, elements), None)):
                place = header.inside(element)
                name = in_sentence(name_of(place, self._rulebook.spec_at(place)))
                value = "set" if place.may_be_password else quoted(place.value or "")
                return f"In the {header.tag}, {name} is {value if place.value else 'empty'}."
            whole = whole.above()
        return ""

    def _whole(self) -> tuple[str, str]:
        owner = self._place.owner_name
        if not self._claim.is_testable:
            return f"The report is about {owner} as a whole.", ""
        statement = f"The partner does not say where in {owner}."
        if not self._claim.code:
            statement = f"The partner rejects {owner} with no error code."
        is_any = any(each.confirmed_by == "any" for each in self._claim.meanings)
        found = f"Our check finds {'no error' if is_any else 'no such error'} in"
        if limits := self._library.limitations_in(self._place):
            return statement, sentences(f"{found} what it can test.", *limits)
        return statement, f"{found} it."

    def _segment(self) -> tuple[str, str]:
        place, rulebook = self._place, self._rulebook
        layout = rulebook.layout_at(place)
        name = f"the {place.shown_tag}" + (f" ({layout.name_in_sentence})" if layout else "")
        if self._claim.is_about(Code.MISSING) and place.tag in ("UNA", *place.envelope_tags):
            return (
                f"{capitalised(name)} is there in this file. {_DAMAGED}",
                "",
            )
        if limit := self._repeat_limit():
            return limit, ""
        statement = f"The report is about {name} as a whole."
        if not self._claim.is_testable:
            return statement, ""
        if place.message and not rulebook.structure and place.tag not in place.envelope_tags:
            return statement, sentences("We find nothing wrong in it.", self.limitation)
        return (
            statement,
            f"It looks valid to us, so {self._own_rule} forbids it or something in it.",
        )

    def _repeat_limit(self) -> str:
        message = self._place.message
        is_group = self._claim.is_about(Code.TOO_MANY_GROUP_REPEATS)
        if message is None or not (is_group or self._claim.is_about(Code.TOO_MANY_REPEATS)):
            return ""
        order = Order.of(message, self._rulebook)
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

    def _gap(self) -> tuple[str, str]:
        place, message = self._place, self._place.message
        if message is None or place.position is None or place.tag:
            return f"There is no {place.shown_tag} here.", ""
        positions = range(place.position, min(place.position + 1, len(message.counted_starts)) + 1)
        tags = [f"segment {n} ({position_place(message, n).shown_tag})" for n in positions]
        where = f"between {listed(tags)}" if len(tags) == 2 else f"after {tags[0]}"
        conclusion = sentences("The CONTRL does not say which.", self.limitation)
        if self._rulebook.structure:
            conclusion = (
                f"{self._rulebook.source} requires none here, so {self._own_rule} requires one."
            )
        return f"A segment is missing {where}.", conclusion

    def _absent_value(self) -> tuple[str, str]:
        place, rulebook = self._place, self._rulebook
        name = name_of(place, rulebook.spec_at(place))
        if place.occurrence and place.occurrence > 1:
            name = f"Occurrence {place.occurrence} of {in_sentence(name)}"
        if rulebook.is_undefined(place):
            return (
                f"{name} is not there, and {self._source} defines no such position in {place.tag}.",
                "",
            )
        if not self._claim.is_about(Code.MISSING):
            guess = (
                "The partner may require a value, count differently, or have received another file."
            )
            return f"{name} is empty.", guess
        conclusion = self.limitation
        if spec := rulebook.binding_spec_at(place):
            status = "not used" if spec.is_unused else "optional"
            conclusion = f"It is {status} in {self._source}, so {self._own_rule} requires it."
        return f"{name} is not there.", conclusion

    def _present_value(self) -> tuple[str, str]:
        place, rulebook, is_about = self._place, self._rulebook, self._claim.is_about
        value, spec = place.value or "", rulebook.binding_spec_at(place)
        name = name_of(place, rulebook.spec_at(place))
        if place.may_be_password:
            return f"{name} is set. It is not repeated here.", ""
        meaning = rulebook.meaning_of(value, spec)
        facts = [
            f"{name} is {quoted(value)}" + (f", which means {quoted(meaning)}." if meaning else ".")
        ]
        if is_about(Code.TOO_LONG, Code.TOO_SHORT):
            length = spec.format.length_of(value) if spec and spec.format else len(value)
            facts.append(f"It has {counted(length, 'character')}.")
        if is_about(Code.INVALID_CHARACTER):
            facts.append(self._unusual_characters(value))
        if is_about(Code.MISSING):
            return sentences(
                *facts, "So it is not missing here; the partner may want more in it."
            ), ""
        return sentences(*facts), self._verdict_on(value, spec) if self._claim.is_testable else ""

    def _verdict_on(self, value: str, spec: ElementSpec | None) -> str:
        place, is_about = self._place, self._claim.is_about
        if (
            (is_about(Code.WRONG_TYPE) and spec and spec.is_figure and value.isdigit())
            or (is_about(Code.INVALID_CHARACTER) and re.fullmatch("[A-Z0-9 ]+", value))
            or (is_about(Code.TOO_LONG) and len(value) == 1)
        ):
            return f"Nothing in it fits that code; {WRONG_FILE}"
        if place.element == 1:
            return "That is a well-formed tag; the partner may not count the tag as position 1."
        if self._rulebook.is_undefined(place):
            return f"{capitalised(self._source)} defines no such position in {place.tag}."
        if spec is None:
            return self.limitation
        form = f" ({spec.format} in {self._source})" if spec.format else ""
        if (found := self._library.look_up(place)) and any(
            value in row.codes for row in found.rows
        ):
            pages = listed([*map(str, found.pages)], "or")
            return (
                f"The guide lists this code on page {pages}. Ask the partner what they object to."
            )
        if doubt := self._doubt_about_code(value, value_spec(place, self._rulebook) or spec):
            return f"Its format is right{form}, but {doubt}."
        return f"It looks valid to us{form}, so {self._own_rule} forbids it."

    def _doubt_about_code(self, value: str, spec: ElementSpec) -> str:
        """The check lets a code pass that may be a subset's or an agency's own."""
        rulebook = self._rulebook
        if spec.guide or not self._claim.is_about(Code.INVALID_VALUE):
            return ""
        if codes := rulebook.codes(spec.id):
            return "" if value in codes else f"{self._source} does not list this code"
        if not (spec.id == PARTY_QUALIFIER or (spec.is_code and spec.id[-1] in "13579")):
            return ""  # the UN numbers codes oddly
        if rulebook.wanted_release and not spec.id.startswith("0"):
            return f"code lists are not checked until you import {self._source}"
        return "we have no list of its codes"

    def _unusual_characters(self, value: str) -> str:
        interchange = self._place.interchange
        unusual = [f"“{each}”" for each in CHARACTER_SETS["UNOB"].strangers(value)]
        if unusual and interchange.charset.codec:
            return (
                f"{interchange.charset} has {listed(unusual)}, but the partner may not take that."
            )
        return ""
