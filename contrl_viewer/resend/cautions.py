"""What the sender should know before sending a copy, even if there is nothing to correct."""

import re
from collections.abc import Iterator
from functools import partial
from hashlib import sha256
from pathlib import Path
from weakref import WeakKeyDictionary

from contrl_viewer.diagnose.status import Status
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.edifact.fingerprint import fingerprint_of
from contrl_viewer.edifact.naming import document_heading
from contrl_viewer.edifact.segment import SECURITY_TAGS
from contrl_viewer.resend.changes import names_of
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.original import Original
from contrl_viewer.resend.parts import Key
from contrl_viewer.resend.selection import Tick
from contrl_viewer.storage.settings import SavedCopy, load_saved_copies, remember_saved_copy
from contrl_viewer.wording import listed, quoted, sentences, shortened, visible

_TWICE = "The partner may get the same document twice."
_TWINS: WeakKeyDictionary[Interchange, list[tuple[list[Key], list[str]]]] = WeakKeyDictionary()


def warnings_about(copy: Copy) -> list[str]:
    selection, warnings = copy.selection, []
    named = partial(names_of, copy)
    if accepted := selection.accepted:
        them = "them" if accepted[1:] else "it"
        warnings.append(f"The partner has accepted {named(accepted)}, and would get {them} twice.")
    if abandoned := selection.abandoned:
        warnings.append(f"Rejected, but left out and still to be sent: {named(abandoned)}.")
    if signed := sorted(_signed_and_edited(copy)):
        warnings.append(
            f"The signature no longer holds in {named(signed)}: an edited message must be "
            "signed again."
        )
    if copy.reference in (each.reference for each in copy.original.document.interchanges):
        warnings.append(
            "The control reference is used in the sent file already, "
            "so the partner may take this for a duplicate."
        )
    return [*warnings, *_twin_warnings(copy)]


def provenance_of(subject: Document) -> Iterator[str]:
    if way := subject.passed_through:
        yield sentences(
            f"This copy is made from text that passed through {way}, so its values may differ "
            "from those that were sent. Use the sent file if you can get it.",
            subject.alteration,
        )


def _signed_and_edited(copy: Copy) -> list[Key]:
    return [
        key
        for key, part in copy.edited.items()
        if key >= 0
        and copy.selection.has(key)
        and copy.original.interchange.message(key).security_starts
        and any(row.tag in SECURITY_TAGS for row in part.rows)
    ]


def _twin_warnings(copy: Copy) -> Iterator[str]:
    statuses, has = copy.selection.statuses, copy.selection.has
    repeated, elsewhere, references = [], [], dict[str, None]()
    for twins, others in _twins_in(copy.original):
        keys = [key for key in twins if not _is_renumbered(copy, key)]
        sent = [*filter(has, keys)]
        is_taken = statuses and any(statuses[n] == Status.ACCEPTED and not has(n) for n in keys)
        repeated += sent[:1] if sent[1:] or is_taken else []
        if sent and others:
            elsewhere.append(sent[0])
            references |= dict.fromkeys(others)
    if repeated:
        yield f"The sent file holds {names_of(copy, repeated)} more than once. {_TWICE}"
    if elsewhere:
        where = listed([f"interchange {shortened(each)}" for each in references], limit=3)
        yield f"The sent file has {names_of(copy, elsewhere)} in {where} too. {_TWICE}"


def _is_renumbered(copy: Copy, key: Key) -> bool:
    if key not in copy.edited:
        return False
    old, new = (
        [row.segment(copy.original.characters).value(3) for row in part.rows if row.tag == "BGM"]
        for part in (copy.original.part(key), copy.edited[key])
    )
    return old != new


def _twins_in(original: Original) -> list[tuple[list[Key], list[str]]]:
    """For each document that the file has several times: its messages, and other interchanges."""
    own = original.interchange
    if own not in _TWINS:
        found: dict[object, tuple[list[Key], list[str]]] = {}
        for message in own.messages():
            found.setdefault(_identity(message), ([], []))[0].append(message.index)
        for other in original.document.interchanges:
            if other is not own and (other.sender, other.recipient) == (own.sender, own.recipient):
                for identity in found.keys() & map(_identity, other.messages()):
                    found[identity][1].append(other.reference)
        _TWINS[own] = [(keys, others) for keys, others in found.values() if keys[1:] or others]
    return _TWINS[own]


def _identity(message: Message) -> object:
    """The kind and the number in its BGM; without a number, its content."""
    kind, number = document_heading(message.interchange.tokenizer, message.extent)
    if number and not message.is_package:
        return message.type, kind, number
    start = message.header.stop if message.header else message.start
    end = message.trailer.start if message.trailer else message.stop
    return sha256(message.interchange.tokenizer.unwrapped(start, end)).digest()


def repeat_warnings(copy: Copy, content: bytes) -> Iterator[str]:
    """Against the copies that were saved before, which may have been sent by now."""
    new = _saved(copy, content, Path())
    earlier = [each for each in load_saved_copies() if each.parties == new.parties]
    if same := next((each for each in earlier if each.reference == new.reference), None):
        what = "This copy" if same.content == new.content else "A different file"
        yield (
            f"{what} was already saved with the reference {quoted(new.reference)}, as "
            f"{visible(same.name)}. If that was sent, the partner will take this for a duplicate."
        )
    for each in earlier:
        if each.subject == new.subject and each.reference != new.reference:
            runs = re.findall(r"([0-9]{1,9})-([0-9]{1,9})", each.messages)
            keys = range(len(copy.selection.ticks))
            saved = (key for start, end in runs for key in keys[int(start) : int(end)])
            if shared := [*filter(copy.selection.has, saved)]:
                yield (
                    f"{visible(each.name)} was saved before with {names_of(copy, shared)}. "
                    "If that was sent, the partner would get the same document twice."
                )
                return


def note_saved(copy: Copy, content: bytes, path: Path) -> None:
    remember_saved_copy(_saved(copy, content, path))


def _saved(copy: Copy, content: bytes, path: Path) -> SavedCopy:
    runs = re.finditer(b"%c+" % Tick.IN, copy.selection.ticks)
    return SavedCopy(
        parties=f"{copy.header.value(3)} {copy.header.value(4)}",
        reference=copy.reference,
        name=path.name,
        content=sha256(content).hexdigest(),
        subject=fingerprint_of(copy.original.interchange),
        messages=" ".join(f"{run.start()}-{run.end()}" for run in runs),
    )


def copies_saved_of(subject: Interchange) -> list[SavedCopy]:
    saved = load_saved_copies()
    digest = fingerprint_of(subject) if saved else ""
    return [each for each in saved if each.subject == digest]
