"""The character sets that a UNB can declare (data element 0001)."""

import string
import unicodedata
from dataclasses import dataclass

from contrl_viewer.wording import is_undecodable

_LEVEL_A = frozenset(string.ascii_uppercase + string.digits + " .,-()/='+:?!\"%&*;<>")
_LEVEL_B = _LEVEL_A | frozenset(string.ascii_lowercase)


@dataclass(frozen=True, slots=True)
class CharacterSet:
    identifier: str
    name: str
    codec: str | None  # None where we do not know the set
    repertoire: frozenset[str] | None = None  # None: every graphic character of the codec

    def __str__(self) -> str:
        return f"{self.identifier} ({self.name})"

    def holds(self, character: str) -> bool:
        if self.repertoire is not None:
            return character in self.repertoire
        if unicodedata.category(character) == "Cc" or is_undecodable(character):
            return False
        try:
            character.encode(self.codec or "utf-8")
        except UnicodeEncodeError:
            return False
        return True

    def strangers(self, text: str) -> list[str]:
        """The characters of the text that the set lacks, each once."""
        if self.repertoire is None and text.isascii() and text.isprintable():
            return []
        return [character for character in dict.fromkeys(text) if not self.holds(character)]


_ISO_8859_PARTS = dict(zip("CDEFGHIJKL", (1, 2, 5, 7, 3, 4, 6, 8, 9, 15), strict=True))

CHARACTER_SETS = {
    charset.identifier: charset
    for charset in (
        CharacterSet("UNOA", "capitals, digits and some punctuation", "ascii", _LEVEL_A),
        CharacterSet("UNOB", "plain letters, digits and some punctuation", "ascii", _LEVEL_B),
        *(
            CharacterSet(f"UNO{level}", f"ISO 8859-{part}", f"iso8859-{part}")
            for level, part in _ISO_8859_PARTS.items()
        ),
        CharacterSet("UNOW", "UTF-8", "utf-8"),
        CharacterSet("UNOX", "ISO 2022", "iso2022_jp_2"),
        CharacterSet("UNOY", "ISO 10646", "utf-8"),
        CharacterSet("KECA", "Korean", "cp949"),
    )
}


def character_set(identifier: str) -> CharacterSet:
    return CHARACTER_SETS.get(identifier) or CharacterSet(identifier, "not known to us", None)
