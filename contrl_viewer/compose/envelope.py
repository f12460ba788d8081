"""The envelope of a reply, and the references that tie it to its subject."""

import secrets
import string
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import count

from contrl_viewer.contrl.profiles import Profile
from contrl_viewer.contrl.reader import Contrl
from contrl_viewer.contrl.report import Report
from contrl_viewer.edifact.characters import ServiceCharacters
from contrl_viewer.edifact.charsets import CHARACTER_SETS, character_set
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.segment import Values, components_in, value_in
from contrl_viewer.edifact.writer import values_of
from contrl_viewer.wording import quoted

DEFAULT_CHARSET = "UNOC"
_TEST_INDICATOR = 12
_KINDS_OF_TEST = ("1", "2", "3", "4", "5")
_OLDEST_CHARSETS = ("UNOA", "UNOB")  # all that syntax 1 and 2 know
_DIGITS = string.digits + string.ascii_uppercase
_serials = count(secrets.randbelow(len(_DIGITS) ** 4))


def fresh_reference() -> str:
    """Fourteen characters that every character set has: the minute, then four that count on
    from a random start, so that thousands made in one minute all differ."""
    serial, base = next(_serials), len(_DIGITS)
    suffix = "".join(_DIGITS[serial // base**power % base] for power in (3, 2, 1, 0))
    return f"{datetime.now():%y%m%d%H%M}{suffix}"


@dataclass(frozen=True)
class Envelope:
    sender: list[str] = field(default_factory=list)
    recipient: list[str] = field(default_factory=list)
    reference: str = field(default_factory=fresh_reference)
    message_reference: str = "1"
    charset: str = DEFAULT_CHARSET
    version: str = "3"
    date: str = field(default_factory=lambda: f"{datetime.now():%Y%m%d}")
    time: str = field(default_factory=lambda: f"{datetime.now():%H%M}")
    test_indicator: str = ""
    subject_reference: str = ""
    subject_sender: list[str] = field(default_factory=list)
    subject_recipient: list[str] = field(default_factory=list)

    @classmethod
    def answering(cls, subject: Interchange) -> "Envelope":
        header = subject.header.values() if subject.header else []
        sender, recipient = components_in(header, 3), components_in(header, 4)
        return cls(
            sender=recipient,
            recipient=sender,
            charset=subject.charset.identifier or DEFAULT_CHARSET,
            version=subject.version,
            test_indicator=value_in(header, _TEST_INDICATOR),
            subject_reference=subject.reference,
            subject_sender=sender,
            subject_recipient=recipient,
        )

    @classmethod
    def of(cls, contrl: Contrl) -> "Envelope":
        root, interchange = contrl.root, contrl.interchange
        sender, recipient = root.components("sender"), root.components("recipient")
        envelope = cls(
            sender=recipient,
            recipient=sender,
            message_reference=contrl.message.reference if contrl.message else "1",
            version=str(interchange.syntax),
            subject_reference=root.reference,
            subject_sender=sender,
            subject_recipient=recipient,
        )
        if interchange.header is None:
            return envelope
        header = interchange.header.values()
        return replace(
            envelope,
            sender=components_in(header, 3),
            recipient=components_in(header, 4),
            reference=interchange.reference,
            charset=interchange.charset.identifier,
            version=interchange.version,
            date=value_in(header, 5),
            time=value_in(header, 5, 2),
            test_indicator=value_in(header, _TEST_INDICATOR),
        )

    def suited_to(self, profile: Profile) -> "Envelope":
        """With a syntax version, a character set and a test indicator that the profile allows."""
        charset = self._charset_for(profile)
        is_too_old = self.version in ("1", "2") and charset not in _OLDEST_CHARSETS
        keeps_version = self.version in profile.older_versions and not is_too_old
        version = self.version if keeps_version else str(profile.syntax)
        date = self.date[-6:]
        if version == "4":
            date = self.date if len(self.date) == 8 else f"20{date}"
        # Not copied: a 3 would ask the partner to echo the reply.
        test = "1" if self.test_indicator in _KINDS_OF_TEST else ""
        return replace(self, version=version, date=date, charset=charset, test_indicator=test)

    def _charset_for(self, profile: Profile) -> str:
        name = "".join(profile.identifier)
        allowed = [
            each
            for each in profile.charsets or CHARACTER_SETS
            if not character_set(each).strangers(name)
        ]
        if self.charset in allowed:
            return self.charset
        allowed.sort(key=lambda each: each != DEFAULT_CHARSET)
        copied = "".join([self.subject_reference, *self.sender, *self.recipient])
        return next((n for n in allowed if not character_set(n).strangers(copied)), allowed[0])

    def remarks_for(self, profile: Profile) -> Iterator[str]:
        """What `suited_to` changes that nobody would expect."""
        suited = self.suited_to(profile)
        if suited.charset != self.charset:
            if self.charset not in CHARACTER_SETS:
                reason = f"The character set {quoted(self.charset)} is not known"
            elif profile.charsets:
                reason = f"{profile.name} does not allow {self.charset}"
            else:
                reason = f"{self.charset} cannot spell the name of {profile.name}'s CONTRL"
            yield f"{reason}, so the reply uses {suited.charset}."
        if self.version in ("1", "2", "3", "4", "X") and suited.version != self.version:
            user = suited.charset if self.version in profile.older_versions else "This profile"
            yield f"{user} needs syntax {suited.version}, so the reply is not in {self.version}."
        if self.test_indicator.strip("0") and not suited.test_indicator:
            yield f"The test indicator {quoted(self.test_indicator)} is invalid, and left out."

    @property
    def is_filled(self) -> bool:
        parties = self.sender, self.recipient, self.subject_sender, self.subject_recipient
        references = self.reference, self.message_reference, self.subject_reference
        return all(each.strip() for each in (*references, *("".join(p[:1]) for p in parties)))

    def header(self, old: Values) -> Values:
        """The UNB, keeping whatever else an old one holds."""
        syntax = [self.charset, self.version]
        syntax += components_in(old, 2)[2:] if self.version == "4" else []
        values = values_of(
            "UNB", syntax, self.sender, self.recipient, [self.date, self.time], self.reference
        )
        values += old[len(values) :]
        values += [[[""]] for _ in range(_TEST_INDICATOR - len(values))]
        values[_TEST_INDICATOR - 1] = [[self.test_indicator]]
        return values

    def name_subject_in(self, root: Report) -> None:
        root.set("reference", self.subject_reference)
        root.set("sender", *self.subject_sender)
        root.set("recipient", *self.subject_recipient)


def characters_for(profile: Profile, old: ServiceCharacters | None = None) -> ServiceCharacters:
    characters = old or ServiceCharacters()
    repeats = profile.syntax == 4 and profile.has_repetition_separator
    usual = b"" if b"*" in characters.special else b"*"
    return replace(characters, repetition=(characters.repetition or usual) if repeats else b"")
