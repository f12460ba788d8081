"""The XML edition of a BDEW guide."""

import re
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder

from contrl_viewer.directory.guide import ElementRecord, GuideRecord, SlotRecord
from contrl_viewer.directory.readers import bdew
from contrl_viewer.directory.readers.source import read_xml
from contrl_viewer.errors import Refusal
from contrl_viewer.progress import Progress
from contrl_viewer.wording import quoted, shortened

_START = 1 << 14


def can_read(start: bytes) -> bool:
    return start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"<")


def looks_like_guide(file: IO[bytes]) -> bool:
    """Converters write messages as XML with the same element names, but without these marks."""
    start = file.read(_START).replace(b"\0", b"")
    return bool(re.search(rb"\sStatus_Specification\s*=|<AHB\s[^>]*Versionsnummer", start))


def read(file: IO[bytes], size: int, progress: Progress) -> GuideRecord:
    builder = TreeBuilder()
    read_xml(file, size, progress, builder.start, builder.data, builder.end)
    root = builder.close()
    if root.tag == "AHB":
        raise Refusal(bdew.AHB_REFUSAL)
    messages = [each for each in (root, *root) if each.tag.startswith("M_")]
    if len(messages) != 1 or root.find(".//*[@Status_Specification]") is None:
        raise Refusal("it is XML, but not a BDEW message implementation guide (MIG)")
    stated = root.attrib | messages[0].attrib
    version, date = stated.get("Versionsnummer", ""), stated.get("Veroeffentlichungsdatum", "")
    return bdew.guide_record(_slots(messages[0], 0), version, shortened(date, 20))


def _slots(parent: Element, depth: int) -> list[SlotRecord]:
    bdew.require_shallow(depth)
    return [_slot(each, depth) for each in _children(parent, "G_", "S_")]


def _children(parent: Element, *kinds: str) -> list[Element]:
    """Any other child that holds a rule would be lost."""
    for other in (each for each in parent if not each.tag.startswith(kinds)):
        if any("Status_Specification" in each.attrib for each in other.iter()):
            raise Refusal(f"{quoted(other.tag)} in {quoted(parent.tag)} cannot be read")
    return [each for each in parent if each.tag.startswith(kinds)]


def _slot(node: Element, depth: int) -> SlotRecord:
    name = shortened(node.tag[2:], 12)
    slot = SlotRecord(
        name=name,
        title=_text(node, "Name"),
        position=_text(node, "Counter"),
        status=bdew.status_of(_own(node, "Status"), name),
        repeats=bdew.repeats_of(_own(node, "MaxRep"), name),
        children=_slots(node, depth + 1) if node.tag.startswith("G_") else [],
    )
    if node.tag.startswith("S_"):
        slot["elements"] = [_element(each) for each in _children(node, "C_", "D_")]
        slot["example"] = _text(node, "Example")
    return slot


def _element(node: Element) -> ElementRecord:
    name = shortened(node.tag[2:], 12)
    is_composite = node.tag.startswith("C_")
    listed = () if is_composite else node.iter("Code")
    codes = {(each.text or "").strip(): _text(each, "Name") for each in listed}
    components = _children(node, "D_") if is_composite else _children(node)
    return ElementRecord(
        id=name,
        name=_text(node, "Name"),
        status=bdew.status_of(_own(node, "Status"), name),
        format=_own(node, "Format"),
        codes={code: meaning for code, meaning in codes.items() if code},
        components=[_element(each) for each in components],
    )


def _own(node: Element, subject: str) -> str:
    """What the guide says, or failing that the standard."""
    return _text(node, f"{subject}_Specification") or _text(node, f"{subject}_Std")


def _text(node: Element, attribute: str) -> str:
    return " ".join(node.get(attribute, "").split())
