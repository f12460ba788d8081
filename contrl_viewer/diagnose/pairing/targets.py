"""Finding the group, message or package that each UCF and UCM names."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property
from itertools import compress, count, islice

from contrl_viewer.answers.answer import Ruling
from contrl_viewer.contrl.report import UCF, UCM, Level
from contrl_viewer.diagnose.pairing.names import NameIndex
from contrl_viewer.diagnose.pairing.references import ByReference
from contrl_viewer.edifact.envelope import Group, Interchange, Message, Party
from contrl_viewer.edifact.place import Place, group_place, interchange_place, message_place
from contrl_viewer.progress import Progress, tracked, unwatched
from contrl_viewer.wording import Notes, counted, listed, quoted, shortened

MOST_CANDIDATES = 50
WRONG_FILE = "is this the file that was sent?"

_Key = tuple[object, ...]
_Scope = tuple[Place, ...] | None
"""The groups in which a message is sought; None for anywhere."""


class Target:
    """One place if it is certain, several if it is ambiguous, none if it was not found."""

    __slots__ = ("certain", "is_guess", "places", "reason", "suspects")

    def __init__(
        self,
        places: tuple[Place, ...] = (),
        reason: str = "",
        suspects: tuple[Place, ...] = (),
        *,
        is_guess: bool = False,
    ) -> None:
        self.places, self.reason = places, reason
        self.suspects = suspects  # what comes close, where nothing fits
        self.is_guess = is_guess  # the places fit, but not in the way that the standard asks
        self.certain = places[0] if len(places) == 1 and not is_guess else None


class Targets:
    def __init__(
        self,
        root: Ruling,
        interchanges: list[Interchange],
        chosen: Message | None = None,
        progress: Progress = unwatched,
        names_in: Callable[[Interchange], NameIndex] | None = None,
    ) -> None:
        """`chosen` is the message for segment reports that name none."""
        self.notes = Notes()
        self.has_paired_by_order = False
        self._root = root
        self._interchanges = interchanges[:MOST_CANDIDATES]
        self._chosen = chosen
        self._names_in = names_in or cache(NameIndex)
        self._progress = progress
        self._groups = ByReference(
            (group.reference, group_place(interchange, group))
            for interchange in self._interchanges
            for group in interchange.groups
        )
        self._known: dict[_Key, Target] = {}  # with all places, however many
        self._by_parties: dict[str, dict[tuple[Party, Party] | None, list[Place]]] = {}
        self._groups_of: dict[int, set[Group | None]] = {}  # by the identity of a known scope
        self._in_group: dict[Group, ByReference[Message]] = {}
        reason = f"The file holds {len(interchanges)} interchanges that fit equally well."
        self._targets = {root: _one_of([*map(interchange_place, self._interchanges)], reason)}
        self._resolve_children(root, None)
        self._known.clear()
        self.__dict__.pop("_named", None)

    def of(self, ruling: Ruling) -> Target:
        return self._targets[ruling]

    def _resolve_children(self, parent: Ruling, scope: _Scope) -> None:
        unclear = []
        for child in tracked(parent.children, self._progress, 256):
            if message := self._plainly_named(child, scope):
                self._targets[child] = Target((message_place(message),))
            else:
                unclear.append(child)
        keys = [_key(child, scope) for child in tracked(unclear, self._progress, 256)]
        totals, seen = Counter(keys), Counter[object]()
        for child, key in zip(tracked(unclear, self._progress), keys, strict=True):
            if (target := self._known.get(key)) is None:
                is_group = child.level == Level.UCF
                target = self._group(child) if is_group else self._message(child, scope)
                self._known[key] = target
            is_in_order = child.speaker == child.level and not target.is_guess
            if len(target.places) == totals[key] > 1 and is_in_order:
                # Reports come in the subject's order (5.3.1), so one for each tells them apart.
                target = Target((target.places[seen[key]],))
                seen[key] += 1
                self.has_paired_by_order = True
            self._targets[child] = target
            if len(target.places) > MOST_CANDIDATES:
                first = target.places[:MOST_CANDIDATES]
                self._targets[child] = Target(first, target.reason, is_guess=target.is_guess)
            if child.level == Level.UCF:
                # Without any groups in the subject, the messages can still be told apart.
                self._resolve_children(child, target.places if self._groups.exact else None)

    def _plainly_named(self, ruling: Ruling, scope: _Scope) -> Message | None:
        """The only message with that reference, if the UCM repeats its UNH to the letter."""
        if ruling.level is UCF or not ruling.reference or ruling.is_package:
            return None
        found = self._with_reference(ruling.reference, scope)
        if len(found) != 1 or (only := found[0]).reference != ruling.reference:
            return None
        identifier = only.interchange.identifiers[only.index]
        is_same = identifier == ruling.identifier
        return only if is_same and not only.is_package else None

    def _group(self, ruling: Ruling) -> Target:
        found = self._groups.find(ruling.reference)
        if not found:
            return self._unknown(f"The interchange has no group {shortened(ruling.reference)}")
        if ruling.reference not in self._groups.exact:
            self._note_spelling(ruling, found[0].owner_name)
        if ruling.reference not in self._by_parties:
            by_parties = self._by_parties[ruling.reference] = {}
            for place in found:
                by_parties.setdefault(_group_parties(place), []).append(place)
        same = self._by_parties[ruling.reference].get(ruling.parties)
        if not same and (actual := _group_parties(found[0])):
            self._note_parties(ruling, actual)
        found = same or found
        return _one_of(found, f"{len(found)} groups have the reference {quoted(ruling.reference)}.")

    def _note_parties(self, ruling: Ruling, actual: tuple[Party, Party]) -> None:
        pairs = zip(ruling.parties, actual, strict=True)
        if any(one.identification not in ("", other.identification) for one, other in pairs):
            text = (
                f"The UCF names {ruling.parties[0]} and {ruling.parties[1]}, but group "
                f"{shortened(ruling.reference)} goes from {actual[0]} to {actual[1]}."
            )
            self.notes.add(text, "parties")

    def _all_messages(self) -> Iterator[Message]:
        for interchange in self._interchanges:
            yield from map(
                interchange.message, tracked(range(interchange.message_count), self._progress, 256)
            )

    @cached_property
    def _named(self) -> dict[str, list[Message]]:
        """Only those that the CONTRL names to the letter, which spares a large file an index."""
        wanted = {each.reference for each in self._root.below()}
        named: dict[str, list[Message]] = {}
        for interchange in self._interchanges:
            references = interchange.references
            for index in compress(count(), map(wanted.__contains__, references)):
                named.setdefault(references[index], []).append(interchange.message(index))
        return named

    @cached_property
    def _by_reference(self) -> ByReference[Message]:
        return ByReference((message.reference, message) for message in self._all_messages())

    @cached_property
    def _by_document(self) -> ByReference[Message]:
        return ByReference((message.document_number, message) for message in self._all_messages())

    def _with_reference(self, reference: str, scope: _Scope) -> Sequence[Message]:
        if scope is None:
            return self._named.get(reference) or self._by_reference.find(reference)
        if len(scope) == 1 and (group := scope[0].group):
            if group not in self._in_group:
                messages = map(scope[0].interchange.message, group.message_indexes)
                self._in_group[group] = ByReference((each.reference, each) for each in messages)
            return self._in_group[group].find(reference)
        if (groups := self._groups_of.get(id(scope))) is None:
            groups = self._groups_of[id(scope)] = {place.group for place in scope}
        return [each for each in self._with_reference(reference, None) if each.group in groups]

    def _message(self, ruling: Ruling, scope: _Scope) -> Target:
        if ruling.names or ruling.is_implied or (not ruling.reference and ruling.speaker != UCM):
            return self._by_names(ruling) if ruling.names else self._unnamed_message()
        reference, is_package = ruling.reference, ruling.is_package
        found = [m for m in self._with_reference(reference, scope) if m.is_package == is_package]
        if not found:
            return self._unknown_message(ruling, scope)
        if found[0].reference != reference:
            self._note_spelling(ruling, str(found[0]))
        return self._by_identifier(ruling, found)

    def _by_names(self, ruling: Ruling) -> Target:
        found = [*filter(None, (self._names_in(each).find(ruling) for each in self._interchanges))]
        if not found:
            names = listed([f"{quoted(each.value)} ({each.label})" for each in ruling.names])
            return self._unknown(f"No message here fits {names}")
        for name, role in found[0].matched.items():
            if role != name.roles[0] or not self._root.reference:
                self.notes.add(
                    f"The {name.label} {quoted(name.value)} matched {role.value}.", "matched"
                )
        messages = [message for each in found for message in each.messages]
        return _one_of(
            _places(messages),
            f"The {ruling.speaker} does not tell {len(messages):,} messages apart.",
        )

    def _unknown_message(self, ruling: Ruling, scope: _Scope) -> Target:
        reference = ruling.reference
        owner = "That group has" if scope else "The interchange has"
        if scope == ():
            owner = "The interchange has no such group, and so"
        text = f"{owner} no {'package' if ruling.is_package else 'message'} {quoted(reference)}"
        if elsewhere := self._with_reference(reference, None) if scope is not None else ():
            return self._unknown(f"{text}, though another group has", elsewhere)
        if reference and (numbered := self._by_document.find(reference)):
            reason = f"{text}, but that is the number of {numbered[0].name}."
            self.notes.add(reason, "document")
            return Target(_places(numbered), reason, is_guess=True)
        return self._unknown(text)

    def _unknown(self, text: str, suspects: Sequence[Message] = ()) -> Target:
        reason = f"{text}; {WRONG_FILE}"
        self.notes.add(reason, "unknown")
        return Target(reason=reason, suspects=_places(suspects))

    def _by_identifier(self, ruling: Ruling, found: list[Message]) -> Target:
        identifier = list(ruling.identifier)
        same_type = [each for each in found if identifier[0] in ("", each.type) or not each.type]
        if not same_type and not ruling.blames_header:
            names = quoted(identifier[0]), quoted(found[0].type)
            text = f"The CONTRL calls {found[0]} {names[0]}, but here it is {names[1]}"
            return self._unknown(text, found[:1])
        found = same_type or found
        for length in (4, 7) if len(found) > 1 else ():
            found = [m for m in found if m.identifier[:length] == identifier[:length]] or found
        if (own := found[0].identifier) != identifier:
            self._note_identifier(found[0], identifier, own)
        if len(found) == 1:
            return Target((message_place(found[0]),))
        reason = (
            f"{counted(len(found), 'message')} have the reference {quoted(ruling.reference)}, "
            "and the CONTRL does not tell them apart."
        )
        return Target(tuple(map(message_place, found)), reason)

    def _note_identifier(self, message: Message, named: list[str], own: list[str]) -> None:
        if any(one and other and one != other for one, other in zip(named, own, strict=False)):
            names = quoted(":".join(named)), quoted(":".join(own))
            text = f"The CONTRL calls {message} {names[0]}, but here it is {names[1]}."
            self.notes.add(text, "identifier")

    def _unnamed_message(self) -> Target:
        places = _places([self._chosen] if self._chosen else self._all_messages())
        if not places:
            return Target(reason="The file holds no message.")
        return _one_of(places, "The answer does not say which message is meant; pick one.")

    def _note_spelling(self, ruling: Ruling, name: str) -> None:
        text = f"The {ruling.speaker} refers to {name} as {quoted(ruling.reference)}."
        self.notes.add(text, "spelling")


def _key(ruling: Ruling, scope: _Scope) -> _Key:
    if ruling.level == Level.UCF:
        return ruling.parties, ruling.reference, False, ()
    where = scope[0].group if scope and len(scope) == 1 else id(scope)
    return where, ruling.reference, ruling.is_package, ruling.identifier, ruling.names


def _places(messages: Iterable[Message]) -> tuple[Place, ...]:
    return tuple(map(message_place, islice(messages, MOST_CANDIDATES)))


def _one_of(places: Sequence[Place], reason_if_several: str) -> Target:
    return Target(tuple(places), reason_if_several if len(places) > 1 else "")


def _group_parties(place: Place) -> tuple[Party, Party] | None:
    header = place.group.header if place.group else None
    return (Party.of(header.components(3)), Party.of(header.components(4))) if header else None
