"""Finding the group, message or package that each UCF and UCM names."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import compress, count

from contrl_viewer.contrl.report import Level, Report
from contrl_viewer.diagnose.pairing.matching import loosened
from contrl_viewer.edifact.envelope import Group, Interchange, Message, Party
from contrl_viewer.edifact.place import Place, group_place, interchange_place, message_place
from contrl_viewer.progress import Progress, tracked, unwatched
from contrl_viewer.wording import Notes, counted, quoted, shortened

MOST_CANDIDATES = 50
WRONG_FILE = "is this the file that was sent?"


@dataclass(frozen=True, slots=True)
class Target:
    """One place if it is certain, several if it is ambiguous, none if it was not found."""

    places: tuple[Place, ...] = ()
    reason: str = ""
    suspects: tuple[Place, ...] = ()  # what comes close, where nothing fits

    @property
    def certain(self) -> Place | None:
        return self.places[0] if len(self.places) == 1 else None


class Targets:
    def __init__(
        self,
        root: Report,
        interchanges: list[Interchange],
        chosen: Message | None = None,
        progress: Progress = unwatched,
    ) -> None:
        """`chosen` is the message for segment reports that name none."""
        self.notes = Notes()
        self._interchanges = interchanges
        self._chosen = chosen
        self._progress = progress
        self._messages = self._index_messages(root)
        self._groups: dict[str, list[Place]] = defaultdict(list)
        for interchange in interchanges:
            for group in interchange.groups:
                self._groups[loosened(group.reference)].append(group_place(interchange, group))
        reason = f"The file holds {len(interchanges)} interchanges that fit equally well."
        places = tuple(map(interchange_place, interchanges[:MOST_CANDIDATES]))
        self._targets = {root: Target(places, reason if len(places) > 1 else "")}
        self._resolve_children(root, None)

    def of(self, report: Report) -> Target:
        return self._targets[report]

    def get(self, report: Report) -> Target | None:
        """None for a UCS or a UCD."""
        return self._targets.get(report)

    def _index_messages(self, root: Report) -> dict[str, list[Message]]:
        wanted = {each.reference for each in root.groups_and_messages() if each.level == Level.UCM}
        loose = set(map(loosened, wanted))
        index: dict[str, list[Message]] = defaultdict(list)
        for interchange in self._interchanges if wanted else ():
            references = interchange.references
            numbers = list(compress(count(), map(wanted.__contains__, references)))
            if interchange.groups or len({references[n] for n in numbers}) < len(wanted):
                spellings = map(loosened, tracked(references, self._progress, 1024))
                numbers = list(compress(count(), map(loose.__contains__, spellings)))
            for number in tracked(numbers, self._progress, 256):
                index[loosened(references[number])].append(interchange.message(number))
        return index

    def _resolve_children(self, parent: Report, groups: list[Group | None] | None) -> None:
        totals = Counter(child.key for child in parent.children)
        seen: Counter[tuple[object, ...]] = Counter()
        known: dict[tuple[object, ...], Target] = {}
        for child in tracked(parent.children, self._progress):
            key = child.key
            if child.level == Level.UCF:
                target = self._group(child)
            else:
                target = known.get(key) or known.setdefault(key, self._message(child, groups))
            if len(target.places) == totals[key] > 1:
                # Reports come in the subject's order (5.3.1), so one for each tells them apart.
                target = Target((target.places[seen[key]],))
            seen[key] += 1
            self._targets[child] = target
            if child.level == Level.UCF:
                # Without any groups in the subject, the messages can still be told apart.
                scope = [place.group for place in target.places] if self._groups else None
                self._resolve_children(child, scope)

    def _group(self, report: Report) -> Target:
        found = self._groups.get(loosened(report.reference), [])
        exact = [each for each in found if each.group and each.group.reference == report.reference]
        if found and not exact:
            self._note_spelling(report, found[0])
        found = exact or found
        found = [each for each in found if _group_parties(each) == report.parties] or found
        name = f"group {shortened(report.reference)}"
        if not found:
            reason = f"The interchange has no {name}; {WRONG_FILE}"
            self.notes.add(reason, "unknown")
            return Target(reason=reason)
        return _one_of(found, f"{len(found)} groups have the reference {quoted(report.reference)}.")

    def _message(self, report: Report, groups: list[Group | None] | None) -> Target:
        if report.is_implied:
            return self._unnamed_message()
        found = [
            message
            for message in self._messages.get(loosened(report.reference), [])
            if message.is_package == report.is_package
            and (groups is None or message.group in groups)
        ]
        if not found:
            noun = "package" if report.is_package else "message"
            scope = "The interchange has" if groups is None else "That group has"
            if groups == []:
                scope = "The interchange has no such group, and so"
            reason = f"{scope} no {noun} {quoted(report.reference)}; {WRONG_FILE}"
            self.notes.add(reason, "unknown")
            return Target(reason=reason)
        exact = [message for message in found if message.reference == report.reference]
        if not exact:
            self._note_spelling(report, message_place(found[0]))
        return self._by_identifier(report, exact or found)

    def _by_identifier(self, report: Report, found: list[Message]) -> Target:
        identifier = report.components("identifier")
        same_type = [each for each in found if identifier[0] in ("", each.type) or not each.type]
        if not same_type and report.tag != "UNH":
            reason = (
                f"The CONTRL calls {found[0]} {quoted(identifier[0])}, "
                f"but here it is {quoted(found[0].type)}; {WRONG_FILE}"
            )
            self.notes.add(reason, "type")
            return Target(reason=reason, suspects=(message_place(found[0]),))
        found = same_type or found
        for length in (4, 7) if len(found) > 1 else ():
            found = [m for m in found if m.identifier[:length] == identifier[:length]] or found
        reason = (
            f"{counted(len(found), 'message')} have the reference {quoted(report.reference)}, "
            "and the CONTRL does not tell them apart."
        )
        return _one_of([*map(message_place, found[:MOST_CANDIDATES])], reason)

    def _unnamed_message(self) -> Target:
        if self._chosen:
            return Target((message_place(self._chosen),))
        places = [
            message_place(interchange.message(index))
            for interchange in self._interchanges[:MOST_CANDIDATES]
            for index in range(min(interchange.message_count, MOST_CANDIDATES))
        ]
        if not places:
            return Target(reason="The subject holds no message.")
        return _one_of(places, "No UCM says which message is meant; pick one.")

    def _note_spelling(self, report: Report, place: Place) -> None:
        text = f"The {report.level} refers to {place.owner_name} as {quoted(report.reference)}."
        self.notes.add(text, "spelling")


def _one_of(places: list[Place], reason_if_several: str) -> Target:
    return Target(tuple(places[:MOST_CANDIDATES]), reason_if_several if len(places) > 1 else "")


def _group_parties(place: Place) -> tuple[Party, Party] | None:
    header = place.group.header if place.group else None
    return (Party.of(header.components(3)), Party.of(header.components(4))) if header else None
