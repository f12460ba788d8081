"""Whether a CONTRL is whole and readable. If it is not, a rejection may have been lost."""

from contrl_viewer.contrl.reader import Contrl
from contrl_viewer.contrl.report import Level, Report
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.segment import as_number
from contrl_viewer.wording import counted, quoted

# Partners add these for people to read. Any other tag may be a garbled report.
_HARMLESS_TAGS = frozenset({"BGM", "COM", "CTA", "DTM", "FTX", "NAD", "RFF"})
_DETAILS, _DETAIL_ELEMENTS = (Level.UCS, Level.UCD), 3


def damage_of(contrl: Contrl) -> str:
    """The first sign of damage, as a sentence without its full stop; empty if there is none."""
    if contrl.message is None:
        return "Only an excerpt of the CONTRL is here"
    if contrl.has_strays:
        return "The file has reports that stand outside the CONTRL message"
    return _in_envelope(contrl.message) or _in_reports(contrl)


def _in_envelope(message: Message) -> str:
    if (trailer := message.trailer) is None:
        return "The CONTRL has no trailer (UNT) and may be cut off"
    stated, actual = as_number(trailer.value(2)), len(message.counted_starts)
    if stated is None:
        return "The CONTRL's trailer (UNT) cannot be read"
    # A count that is too low has lost nothing: many partners count wrongly.
    if (lost := stated - actual - (message.header is None)) > 0:
        return f"The CONTRL has {counted(lost, 'segment')} fewer than its trailer (UNT) states"
    return ""


def _in_reports(contrl: Contrl) -> str:
    foreign = [*contrl.preamble]
    for report in (contrl.root, *contrl.reports):
        if report.is_implied:
            return f"A {report.level} is missing from the CONTRL"
        is_usual = report.effect or (
            report.level in _DETAILS and len(report.values) <= _DETAIL_ELEMENTS
        )
        if not (is_usual or _is_readable(report)):
            return f"A {report.level} in the CONTRL cannot be read"
        if report.extras:
            foreign += report.extras
    if tag := next((each.tag or " " for each in foreign if each.tag not in _HARMLESS_TAGS), ""):
        return f"The segment {quoted(tag)} in the CONTRL cannot be read"
    if contrl.is_followed_by_uci:
        return "A second UCI in the CONTRL cannot be read"
    return ""


def _is_readable(report: Report) -> bool:
    surplus = report.values[_DETAIL_ELEMENTS:]
    return report.level in _DETAILS and not any(any(part) for each in surplus for part in each)
