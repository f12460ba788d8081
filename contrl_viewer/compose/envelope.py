"""The envelope of a reply, and the references that tie it to its subject."""

import secrets
import string
from dataclasses import dataclass, field, replace
from datetime import datetime

from contrl_viewer.contrl.profiles import Profile
from contrl_viewer.contrl.reader import Contrl
from contrl_viewer.contrl.report import Report
from contrl_viewer.edifact.characters import ServiceCharacters
from contrl_viewer.edifact.charsets import character_set
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.segment import Values, components_in, value_in
from contrl_viewer.edifact.writer import values_of

DEFAULT_CHARSET = "UNOC"
_TEST_INDICATOR = 12


def fresh_reference() -> str:
    """Fourteen characters that every character set has: the minute, then four random ones."""
    suffix = "".join(secrets.choice(string.digits + string.ascii_uppercase) for _ in range(4))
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
        """With the profile's syntax version, and a character set that can spell its name."""
        keeps_version = profile.syntax == 3 and self.version in ("1", "2", "X")
        version = self.version if keeps_version else str(profile.syntax)
        date = self.date[-6:]
        if version == "4":
            date = self.date if len(self.date) == 8 else f"20{date}"
        lacks_letters = character_set(self.charset).strangers("".join(profile.identifier))
        charset = DEFAULT_CHARSET if lacks_letters else self.charset
        return replace(self, version=version, date=date, charset=charset)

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
