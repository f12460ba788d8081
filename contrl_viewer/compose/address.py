"""What a report points at, in the terms of a CONTRL, and how near a profile can get to it."""

from dataclasses import dataclass, replace

from contrl_viewer.check.fault import Code
from contrl_viewer.compose.twins import ALONE, Twin, twins_among, twins_in
from contrl_viewer.contrl.profiles import Profile
from contrl_viewer.contrl.report import COPIED_FIELDS, FIELDS, Level, Report, ReportPath, report_on
from contrl_viewer.contrl.security import security_pairs
from contrl_viewer.diagnose.own_finding import level_for
from contrl_viewer.edifact.envelope import Group, Message
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import SECURITY_TAGS, as_number

_MOST_ELEMENTS, _MOST_SEGMENTS = 999, 999_999
_VALUE_CODES = (
    Code.DECIMAL_NOTATION,
    Code.NO_LEADING_DIGIT,
    Code.WRONG_TYPE,
    Code.TOO_LONG,
    Code.TOO_SHORT,
)


@dataclass(frozen=True)
class Address:
    group: Report | None = None  # a UCF that holds only what is copied from the UNG
    message: Report | None = None  # likewise a UCM
    segment: int | None = None
    is_gap: bool = False
    tag: str = ""  # a service segment
    element: int | None = None
    component: int | None = None
    occurrence: int | None = None
    security: tuple[str, int] | None = None
    group_twin: Twin = ALONE
    message_twin: Twin = ALONE

    @property
    def level(self) -> Level:
        if self.segment:
            return Level.UCD if self.element else Level.UCS
        return Level.UCM if self.message else Level.UCF if self.group else Level.UCI

    @property
    def is_whole(self) -> bool:
        return not (self.segment or self.tag)

    def owner(self) -> "Address":
        return Address(
            self.group, self.message, group_twin=self.group_twin, message_twin=self.message_twin
        )


def group_report(reference: str, sender: list[str], recipient: list[str]) -> Report:
    report = Report.new(Level.UCF)
    report.set("reference", reference)
    report.set("sender", *sender)
    report.set("recipient", *recipient)
    return report


def message_report(reference: str, identifier: list[str]) -> Report:
    report = Report.new(Level.UCM)
    report.set("reference", reference)
    report.set("identifier", *identifier)
    return report


def report_for_group(group: Group) -> Report:
    header = group.header
    parties = (header.components(3), header.components(4)) if header else ([], [])
    return group_report(group.reference, *parties)


def report_for_message(message: Message) -> Report:
    header = message.header
    if not (message.is_package and header):
        return message_report(message.reference, message.identifier)
    report = Report.new(Level.UCM)
    report.set("package", message.reference)
    report.set_occurrences("package_identification", (header.values()[2:3] or [[[""]]])[0])
    return report


def address_of(place: Place) -> Address:
    twins = twins_in(place.interchange)
    owner = Address(
        report_for_group(place.group) if place.group else None,
        report_for_message(place.message) if place.message else None,
        group_twin=twins.get((Level.UCF, place.group.start), ALONE) if place.group else ALONE,
        message_twin=twins.get((Level.UCM, place.message.start), ALONE) if place.message else ALONE,
    )
    inner = replace(
        owner, element=place.element, component=place.component, occurrence=place.occurrence
    )
    if level_for(place) in (Level.UCS, Level.UCD) and place.position:
        return replace(inner, segment=place.position, is_gap=place.is_gap)
    if place.tag in SECURITY_TAGS and place.segment:
        for reference, segments in security_pairs(place.whole()).items():
            if place.segment in segments:
                position = segments.index(place.segment) + 1
                return replace(inner, tag=place.tag, security=(reference, position))
    if place.tag and place.tag in ("UNA", *place.envelope_tags):
        return replace(inner, tag=place.tag, is_gap=place.is_gap)
    return owner  # such as a stray segment, which no position can name


def address_in(path: ReportPath, twins: dict[Report, Twin] | None = None) -> Address:
    """What an existing report points at. Whoever asks for many gives `twins_among` the root."""
    twins = twins_among(path[0]) if twins is None else twins
    by_level = {each.level: twins.get(each, ALONE) for each in path}
    report, segment = path[-1], report_on(path, Level.UCS)
    group, message = (_identity(report_on(path, level)) for level in (Level.UCF, Level.UCM))
    element, component, occurrence = report.element_position
    position = as_number(report.get("security_position"))
    return Address(
        group,
        message,
        as_number(segment.get("segment")) if segment else None,
        report.is_gap,
        report.tag,
        element,
        component,
        occurrence,
        (report.get("security_reference"), position) if position else None,
        by_level.get(Level.UCF, ALONE),
        by_level.get(Level.UCM, ALONE),
    )


def _identity(report: Report | None) -> Report | None:
    if report is None:
        return None
    copy = Report.new(report.level)
    for name, position in FIELDS[report.level].items():
        if name in COPIED_FIELDS and position <= len(report.values):
            copy.set_occurrences(name, report.values[position - 1])
    return copy


def expressible(address: Address, profile: Profile) -> tuple[Address, str]:
    """The finest address that the profile can write, and what had to be given up, if anything."""
    written, lack = _coarsened(address, profile)
    if lack:
        part = "element" if written.element else "segment"
        noun = written.level.noun if written.is_whole else part
        return written, f"{profile.name} {lack}, so the report is on the whole {noun}."
    if written.component and written.occurrence:
        reason = "A position holds a component or an occurrence, not both"
        loss = f"{reason}, so the report is on the whole occurrence."
        return replace(written, component=None), loss
    return written, ""


def _coarsened(address: Address, profile: Profile) -> tuple[Address, str]:
    if address.group and not profile.has_groups:
        return Address(), "cannot name a group"
    if address.message and not address.group and not profile.has_bare_messages:
        return Address(), "names messages only inside groups"
    if address.message and address.message.is_package and not profile.has_packages_and_security:
        return Address(address.group, group_twin=address.group_twin), "cannot name a package"
    is_too_far = (address.segment or 0) > _MOST_SEGMENTS
    if is_too_far or (address.security and not profile.has_packages_and_security):
        return address.owner(), "cannot name that segment"
    if address.element and (
        address.element > _MOST_ELEMENTS or (address.tag and not profile.has_envelope_elements)
    ):
        return replace(_whole_element(address), element=None), "cannot name that element"
    if address.component and address.occurrence == 1:
        address = replace(address, occurrence=None)  # a component alone means the first occurrence
    if address.occurrence and not profile.has_occurrences:
        return _whole_element(address), "cannot name an occurrence"
    if address.component and (not profile.has_components or address.component > _MOST_ELEMENTS):
        return _whole_element(address), "cannot name that component"
    return address, ""


def _whole_element(address: Address) -> Address:
    return replace(address, component=None, occurrence=None)


def fitting_codes(address: Address, profile: Profile) -> list[str]:
    """The codes to offer. In a UCS, code 13 always means the gap after the segment."""
    written, _ = expressible(address, profile)
    codes = profile.codes_at(written.level)
    if written.level == Level.UCS and written.is_gap:
        return [Code.MISSING.value]
    return [code for code in codes if not (written.level == Level.UCS and code == Code.MISSING)]


def nearest_code(code: str, address: Address, profile: Profile) -> str:
    """The code that says most of what `code` says, at the place that the profile can name."""
    written, _ = expressible(address, profile)
    is_moved = written.is_whole and (written.level != address.level or not address.is_whole)
    # On a whole, a code would claim something else, such as that the interchange is a duplicate.
    is_still_true = not is_moved or code == Code.OUTSIDE_MESSAGE
    wishes = [code] if is_still_true else []
    wishes += [Code.INVALID_VALUE] if is_still_true and code in _VALUE_CODES else []
    wishes += [Code.SYNTAX_NOT_SUPPORTED] if code == Code.CHARACTER_SET_NOT_SUPPORTED else []
    wishes += [Code.UNSPECIFIED, Code.INVALID_VALUE, Code.INVALID_SERVICE_CHARACTER]
    codes = fitting_codes(address, profile)
    return str(next((wish for wish in wishes if wish in codes), codes[0]))
