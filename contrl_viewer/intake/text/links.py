"""The target of a link, which mail programs write after its text when they make plain text."""

import re
from dataclasses import replace
from urllib.parse import unquote

from contrl_viewer.intake.part import Part
from contrl_viewer.wording import counted, quoted, sentences

_LINK = re.compile(
    rb"(?: |\r?\n(?:> ?)*)?[<\[]((?i:mailto|https?|ftp|file|tel|callto|sip):"
    rb"(?:[^<>\[\]\n]|\n(?:> ?)*){1,2000}+)[>\]]"
)
_ADDRESS = re.compile(r"(?i)(?:@|//|www\.)[\w-]+(?:\.[\w-]+)+[^\s<>]*\Z")
_NAME = re.compile(r"(?i)[\w-]{1,63}\.[a-z]{2,24}(?![\w.-])")
_NUMBER = re.compile(r"\d[\d ()/.-]{4,}\Z")


def without_links(part: Part) -> Part | None:
    """Only those that are proven by an address or a number in front of them."""
    data, removed = part.data, []

    def undone(link: re.Match[bytes]) -> bytes:
        before = data[max(0, link.start() - 300) : link.start()].decode(errors="replace")
        target = link[1].decode(errors="replace")
        if not _is_text_of(before.rpartition(">")[2], target):
            return link[0]
        removed.append((link.start(), f"<{target}>"))
        return b""

    kept = _LINK.sub(undone, data)
    # Those in a signature are not worth a word.
    inside = [text for at, text in removed if _is_in_segment(data, at)]
    if not inside:
        return None
    note = (
        f"{counted(len(inside), 'link')} that a mail program wrote after an address, such as "
        f"{quoted(inside[0])}, did not count as data."
    )
    return replace(part, data=kept, note=sentences(part.note, note))


def _is_text_of(before: str, target: str) -> bool:
    target = unquote(unquote("".join(target.split()))).lower()  # twice for Safe Links
    if target.startswith(("tel:", "callto:")):
        number = _NUMBER.search(before)
        return bool(number) and re.sub(r"\D", "", before)[-5:] in re.sub(r"\D", "", target)
    word = re.split(r"\s", before)[-1]
    # A mail filter may have put an address of its own in the target's place.
    names = _NAME.findall(word.lower())
    return bool(_ADDRESS.search(word) or (names and names[-1] in target))


def _is_in_segment(data: bytes, at: int) -> bool:
    paragraph = re.split(rb"\n\s*\n", data[max(0, at - 2000) : at])[-1]
    after_trailer = re.search(rb"UNZ\W[^\n]*\n(?!.*UN[ABH]\W)", paragraph, re.DOTALL)
    return bool(re.search(rb"[A-Z]{3}\+", paragraph)) and not after_trailer
