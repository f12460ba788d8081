"""The short mails that end a job, for a reader who has none of its files open."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.status import Status
from contrl_viewer.diagnose.words.titles import title_for
from contrl_viewer.directory.builtin import fact_in, plain_name
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import Place, position_place
from contrl_viewer.edifact.qualifiers import segment_name
from contrl_viewer.edifact.segment import SECURITY_TAGS, Segment
from contrl_viewer.edifact.tokenizer import Tokenizer
from contrl_viewer.overview.records import Sent
from contrl_viewer.resend.changes import Change, all_changes, names_of
from contrl_viewer.resend.checking.todo import Item, Review, State, Task
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.excerpt import CopyExcerpt
from contrl_viewer.resend.parts import HEAD, Key, is_trailer
from contrl_viewer.wording import capitalised, counted, listed, shortened, visible

_MOST_LINES, _MOST_DOCUMENTS, _MOST_VALUES, _MOST_IN_TITLE = 12, 20, 3, 2
_HEADER = re.compile(r"UN[BG]\W")  # anywhere, since a segment may have run into one
_LONGEST_QUOTE = 200


@dataclass(frozen=True)
class Mail:
    title: str
    body: str


def _mail(title: str, *paragraphs: str) -> Mail:
    return Mail(title, "\n\n".join(filter(None, ["Hello,", *paragraphs, "Kind regards"])) + "\n")


def _list(heading: str, lines: Sequence[str], total: int = 0) -> str:
    """`total` says how many there are, if `lines` holds only the first of them."""
    more = max(total, len(lines)) - _MOST_LINES
    shown = [*lines[:_MOST_LINES], *[f"and {more:,} more"] * (more > 0)]
    return "\n".join([f"{heading}:", *(f"- {each}" for each in shown)]) if lines else ""


def _quoted(text: str) -> str:
    return f"“{shortened(text, _LONGEST_QUOTE)}”"


def _fault(finding: Finding, title: str = "") -> str:
    """What is wrong, without what we make of its place."""
    is_in_words = finding.free_texts and finding.error and finding.error.claim.is_in_words
    if is_in_words or finding.is_told_only_in_words:
        return _in_their_words(finding)
    if finding.place and finding.can_apply:
        return title or title_for(finding)
    return finding.title


def _in_their_words(finding: Finding) -> str:
    """Words about an envelope may repeat its password, in any spelling."""
    place, words = finding.anchor, finding.free_texts[0]
    if not (place and place.message):
        return finding.title
    header = place.interchange.header
    if header and header.value(7) and header.value(7).casefold() in words.casefold():
        return finding.title
    return _quoted(words)


def copy_mail(review: Review, library: Library) -> Mail:
    copy = review.copy
    selection, old = copy.selection, copy.original.interchange
    names, reference = names_of(copy, selection.included, _MOST_DOCUMENTS), visible(copy.reference)
    is_few = len(selection.included) <= _MOST_IN_TITLE
    what = names if is_few else selection.counted(len(selection.included))
    wrong, left, unexplained = [], [], dict[Key, None]()
    for task in (each for each in review.tasks if not each.is_hint):
        items = [each for each in task.items if each.state != State.CHECKED]
        if not (task.has_reason or any(each.finding and each.finding.free_texts for each in items)):
            unexplained |= dict.fromkeys(each.spot.key for each in items)
            continue
        is_mendable = task.has_reason  # a bare rejection names nothing to correct
        if done := [each for each in items if not (each.state.is_open and is_mendable)]:
            wrong.append(_task_line(copy, task, done))
        rest = [each for each in items if each.state.is_open and is_mendable]
        if rest and (task.is_pressing or not task.is_ours):
            left.append(_task_line(copy, task, rest))
    return _mail(
        f"{capitalised(what)} sent again under reference {reference}",
        f"We are sending {what} again, in a new file with the reference {reference}. "
        f"The first file had the reference {shortened(old.reference) or '(none)'}.",
        "" if is_few else f"They are {names}.",
        _without_reason(copy, [*unexplained]),
        _list("What was wrong", wrong),
        _changes(copy, library),
        _list("Not corrected", left),
    )


def _without_reason(copy: Copy, keys: Sequence[Key]) -> str:
    if not keys:
        return ""
    what = names_of(copy, keys) if min(keys) >= 0 else "the first file"
    return f"No reason was given for rejecting {what}."


def _task_line(copy: Copy, task: Task, items: Sequence[Item]) -> str:
    findings = [each.finding for each in items if each.finding]
    vaguest = min(findings, key=lambda each: bool(each.place and each.can_apply), default=None)
    keys = list(dict.fromkeys(each.spot.key for each in items))
    return f"{_fault(vaguest, task.title) if vaguest else task.title}: {names_of(copy, keys)}"


def _changes(copy: Copy, library: Library) -> str:
    changes = [each for each in all_changes(copy) if not is_trailer(each.key)]
    inside = [each for each in changes if each.key >= 0]
    edited = {each.key for each in inside if not each.new.startswith("UNT")}
    alike: dict[tuple[str, str], list[Change]] = {}
    for change in inside:
        if not (change.new.startswith("UNT") and change.key in edited):  # it follows by itself
            alike.setdefault((change.old, change.new), []).append(change)
    lines = [
        f"{capitalised(names_of(copy, [*dict.fromkeys(each.key for each in same)]))}: "
        + _change_in_words(copy, same[0], library)
        for same in islice(alike.values(), _MOST_LINES)
    ]
    if any(each.key < 0 and not _is_only_restamped(copy, each) for each in changes):
        lines.insert(0, "The envelope of the file was corrected")
    total = len(lines) + max(len(alike) - _MOST_LINES, 0)
    return _list("What was changed", lines, total) or "Nothing in the content was changed."


def _segment(copy: Copy, text: str) -> Segment:
    data = text.encode(errors="replace")
    tokenizer = Tokenizer(data, copy.original.characters)
    tokenizer.codec = "utf-8"
    return Segment(tokenizer, 0, len(data))


def _is_only_restamped(copy: Copy, change: Change) -> bool:
    old, new = (_segment(copy, each).values() for each in (change.old, change.new))
    return change.key == HEAD and change.new[:3] == "UNB" and old[:4] + old[6:] == new[:4] + new[6:]


def _change_in_words(copy: Copy, change: Change, library: Library) -> str:
    old, new = _segment(copy, change.old), _segment(copy, change.new)
    if {old.tag, new.tag} & {*SECURITY_TAGS} or _HEADER.search(f"{change.old} {change.new}"):
        return "a service segment was corrected"  # it may hold a key or a password
    was, now = _quoted(change.old), _quoted(change.new)
    if not (change.old and change.new):
        return f"{now} was added" if change.new else f"{was} was removed"
    message = CopyExcerpt(copy, change.key).message(change.key)
    if message and old.tag == new.tag and change.position <= len(message.counted_starts):
        place = position_place(message, change.position)
        values = [*_value_changes(old, new, place, library)] if place.tag == new.tag else []
        if 0 < len(values) <= _MOST_VALUES:
            return "; ".join(values)
    return f"{was} is now {now}"


def _value_changes(old: Segment, new: Segment, place: Place, library: Library) -> Iterator[str]:
    # With another qualifier a value is another fact, though it has stayed the same.
    qualified = segment_name(new) if segment_name(old) == segment_name(new) else ""
    before, after = (_named_values(each, qualified, place, library) for each in (old, new))
    for key in before | after:
        name, was, now = key[-1], " / ".join(before.get(key, ())), " / ".join(after.get(key, ()))
        if was and now and was != now:
            yield f"{name} {_quoted(was)} is now {_quoted(now)}"
        elif was != now:
            yield f"{name} {_quoted(now or was)} was {'added' if now else 'removed'}"


def _named_values(
    segment: Segment, qualified: str, place: Place, library: Library
) -> dict[tuple[int, str], list[str]]:
    """By element and name, so that the lines of a name or a text are one value."""
    rulebook, values = library.rulebook_at(place), dict[tuple[int, str], list[str]]()
    for element, occurrences in enumerate(segment.values(), 1):
        for components in occurrences:
            for component, value in enumerate(components, 1):
                spec = rulebook.spec_at(place.inside(element, component))
                name = f"A value in {place.shown_tag}"
                if spec:
                    name = fact_in(qualified, spec) or visible(plain_name(spec))
                values.setdefault((element, name), []).extend(filter(None, [value]))
    return values


def reply_mail(outcome: Outcome, reference: str, faults: Sequence[Fault] = ()) -> Mail:
    """`outcome` is that of the reply, and `reference` the reply's own. The `faults` of our check
    say more than a code can."""
    theirs = shortened(outcome.answer.root.reference)
    alike: dict[tuple[bool, str], list[Finding]] = {}
    for finding in outcome.findings:
        code = f" (code {shortened(finding.code, 12)})" if finding.code else ""
        alike.setdefault((finding.is_warning, _fault(finding) + code), []).append(finding)
    errors, remarks = (
        [
            _with_detail(f"{text}: {_whereabouts(same)}", same, faults)
            for (kind, text), same in alike.items()
            if kind == wanted
        ]
        for wanted in (False, True)
    )
    again = "Please correct what was rejected, and send only that again under a new reference."
    return _mail(
        f"Your file {theirs}. {outcome.headline}",
        f"This is about your file with the reference {theirs}. {outcome.headline}.",
        _rejected(outcome),
        _list("What was wrong", errors),
        _list("Accepted, but please correct this in future", remarks),
        again * outcome.rejects,
        f"Our answer, a CONTRL message, has the reference {visible(reference)}.",
    )


def _with_detail(line: str, findings: Sequence[Finding], faults: Sequence[Fault]) -> str:
    """A general code on a whole stands for any error inside it."""
    place, code = findings[0].place, findings[0].code
    if place is None:
        return line
    is_for_any = place.is_whole and code in (Code.UNSPECIFIED, Code.INVALID_VALUE)
    meant = (each for each in faults if each.code == code or (is_for_any and not each.is_warning))
    if (fault := next((each for each in meant if place.contains(each.place)), None)) is None:
        return line
    start = "For example, in" if findings[1:] else "In"
    where = f"{start} {fault.place}: " if place.is_whole or findings[1:] else ""
    return f"{line}.\n  {where}{visible(fault.text)}"


def _rejected(outcome: Outcome) -> str:
    subject, standings = outcome.subject, outcome.statuses.messages if outcome.statuses else ()
    indexes = [n for n, each in enumerate(standings) if each.status == Status.REJECTED]
    if not (subject and indexes):
        return ""
    names = [subject.message(index).name for index in indexes[:_MOST_DOCUMENTS]]
    return f"This concerns {listed(names, limit=_MOST_DOCUMENTS, total=len(indexes))}."


def _whereabouts(findings: Sequence[Finding]) -> str:
    def name(finding: Finding) -> str:
        numbers, owner = finding.numbers, finding.owner
        if owner:
            return owner.owner_name
        if numbers.message:
            return f"message {shortened(numbers.message)}"
        return f"group {shortened(numbers.group)}" if numbers.group else "the interchange"

    names = listed([*dict.fromkeys(map(name, findings))], limit=3)
    first = findings[0]
    if findings[1:]:
        return f"{names}, in {len(findings):,} places"
    if not first.numbers.segment:
        return names
    return f"{names}, {'after ' * first.is_about_gap}segment {first.numbers.segment}"


def query_mail(sent: Sent, *, has_receipt: bool) -> Mail:
    """To a partner that has given no verdict."""
    reference, (sender, recipient) = shortened(sent.reference), sent.parties
    names = [each.name for each in sent.headings if each.number]
    held = listed(names, limit=_MOST_DOCUMENTS, total=len(sent.headings)) if names else ""
    when = f" on {sent.prepared}" if sent.prepared else ""
    return _mail(
        f"Was our file {reference} accepted?",
        f"We sent you a file with the reference {reference}{when}, from "
        f"{shortened(sender.identification)} to {shortened(recipient.identification)}, "
        f"and have had {'only a receipt for' if has_receipt else 'no answer to'} it.",
        f"It holds {held or counted(len(sent.headings), 'message')}.",
        "Please tell us whether it was accepted, or if we should send it again.",
    )
