"""What is said of a finding and of a cause, as blocks that text, HTML and the window all render."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from contrl_viewer.contrl.report import LONGEST_FREE_TEXT
from contrl_viewer.diagnose.causes.cause import Cause
from contrl_viewer.diagnose.finding import NO_SUBJECT, Finding
from contrl_viewer.diagnose.location import Resolution
from contrl_viewer.diagnose.partner_finding import PartnerFinding
from contrl_viewer.diagnose.words.explanation import tolerated_words
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place
from contrl_viewer.wording import counted, listed, paged, quoted, shortened

_ALTERNATIVES_SHOWN = 5
_RESOLUTION_WORDS = {
    Resolution.AMBIGUOUS: "several places fit",
    Resolution.UNRESOLVED: "not located",
    Resolution.ABSENT: "absent",
}


class Block(NamedTuple):
    """A paragraph, perhaps with a label in front and with lines below."""

    text: str
    label: str = ""
    tone: str = ""  # "main" for what is wrong, "quiet" or "caution"
    target: Place | Cause | Finding | None = None  # what a click leads to; of a finding, its guide
    lines: Sequence[str] = ()


class Limits(NamedTuple):
    documents: int
    values: int = 10  # and the partner's texts


def code_line(finding: Finding) -> str:
    """The partner's own code, or for a finding of ours the one that it would get."""
    severity = "Warning" if finding.is_warning and finding.is_ours else "Error"
    return f"{severity} {shortened(finding.code, 12)}: {finding.title}" if finding.code else ""


def location_line(finding: Finding) -> str:
    word = _RESOLUTION_WORDS.get(finding.location.resolution)
    is_told = word and finding.location is not NO_SUBJECT
    return f"{finding.where} ({word})" if is_told else finding.where


def finding_blocks(finding: Finding, shown: Finding) -> Iterator[Block]:
    """`shown` is the finding itself, or our own more exact one for it."""
    if finding.location is not NO_SUBJECT:
        yield Block(shown.explanation, tone="main")
    if certainty := finding.certainty:
        yield Block(certainty, tone="quiet" if finding.is_confirmed else "caution")
    if finding.is_located and (shown is not finding or finding.is_moved):
        yield Block(f"{finding.heading}, at {finding.as_sent}", "The partner reports")
    for text in finding.free_texts:
        yield Block(shortened(text, LONGEST_FREE_TEXT), "The partner writes")
    if guide := shown.guide:
        from contrl_viewer.diagnose.words.guide_pages import reservation  # few have such a guide

        yield Block(f"{shortened(guide.guide.name)}, {paged(guide.pages)}", "Guide", target=shown)
        if text := reservation(guide):
            yield Block(text, tone="quiet")
    for each in finding.alternatives[:_ALTERNATIVES_SHOWN]:
        if shown is finding or each.place != shown.place:
            yield Block(str(each.place), each.reason, target=each.place)


def advice_blocks(finding: Finding, shown: Finding) -> Iterator[Block]:
    yield Block(shown.advice, "What to do")
    if shown is finding and finding.has_reason and not (finding.is_ours or finding.is_confirmed):
        yield Block(finding.meaning, "The code means")


def cause_blocks(cause: Cause, limits: Limits, *, has_texts: bool = True) -> Iterator[Block]:
    """How the findings of the cause differ, and which documents they are in."""
    if cause.tolerated and cause.place:
        where = tolerated_words(cause.tolerated, cause.place)
        yield Block(f"This is {where}, so it is hardly why the partner rejects.", tone="quiet")
    if followers := sum(
        isinstance(each, PartnerFinding) and bool(each.root) for each in cause.findings
    ):
        yield Block(counted(followers, "report"), "Following from it")
    texts = cause.variety.texts if has_texts else []
    for text, where in texts[: limits.values]:
        yield Block(shortened(text, LONGEST_FREE_TEXT), f"Of {where}, the partner writes")
    if more := len(texts[limits.values :]):
        yield Block(f"The list of every finding has {more:,} more of its texts.")
    if segments := segments_line(cause):
        yield Block(segments, "Segments")
    if values := _value_lines(cause, limits.values):
        yield Block("", "Values", lines=values)
    if lists_documents(cause):
        yield Block(documents_line(cause.reported, limits.documents), "Documents", target=cause)
    if not cause.is_ours and (further := [*cause.found_in.values()]):
        label = "Not reported yet, found by our check"
        yield Block(documents_line(further, limits.documents), label, target=cause)


def _value_lines(cause: Cause, most: int) -> list[str]:
    """Empty where there is only the one value that the example shows."""
    values = cause.variety.values
    if sum(count for _value, count in values[:2]) < 2:
        return []
    lines = [f"{count:,} × {quoted(value)}" for value, count in values[: most + 1]]
    return (
        [*lines[:most], f"and {len(values) - most:,} other values"] if values[most + 1 :] else lines
    )


def lists_documents(cause: Cause) -> bool:
    """Not where its headline names the only one, or the whole interchange."""
    if wholes := cause.envelopes:
        rejects_groups = not (cause.is_ours or cause.is_warning) and all(w.group for w in wholes)
        return rejects_groups and bool(cause.messages)
    return len(cause.reported) > 1


def segments_line(cause: Cause) -> str:
    return listed([f"{count:,} × {name}" for name, count in cause.variety.segments])


def documents_line(messages: list[Message], most: int) -> str:
    """Where references repeat, each run of documents is followed by its group."""
    is_one_kind = len({each.type for each in messages}) == 1
    shown, names = messages[:most], []
    for message, following in zip_longest(shown, shown[1:]):
        name = is_one_kind and shortened(message.document_number, 35)
        group = message.group if message.interchange.repeats_references else None
        if name and group and not (following and following.group is group):
            name += f" in group {shortened(group.reference)}"
        names.append(name or message.name)
    return listed(names, limit=most, total=len(messages))
