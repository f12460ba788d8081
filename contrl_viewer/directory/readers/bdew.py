"""What the Word and XML editions of BDEW's message implementation guides (MIGs) have in common."""

import re

from contrl_viewer.directory.guide import ElementRecord, GuideRecord, SlotRecord
from contrl_viewer.directory.model import Format, parse_format
from contrl_viewer.errors import Refusal
from contrl_viewer.wording import quoted

AHB_REFUSAL = (
    "it is an AHB (Anwendungshandbuch); import the MIG (Nachrichtenbeschreibung) of its "
    "message type instead"
)
_STATUSES = {"M": "required", "R": "required", "N": "unused"} | dict.fromkeys("DOC", "optional")
_DEEPEST = 20
_CODE = re.compile(r"[^\W_](?:[^,;\t]*[^\W_])?")
_MEMBERS = re.compile(r"[A-Z]{3}(?:- ?[A-Z0-9]{3,5})+-?")  # a group that has no name of its own


def status_of(letter: str, owner: str) -> str:
    if letter not in _STATUSES:
        raise Refusal(f"{owner} has the unknown status {quoted(letter)}")
    return _STATUSES[letter]


def repeats_of(number: str, owner: str) -> int:
    if not re.fullmatch(r"[0-9]{1,8}", number):
        raise Refusal(f"{owner} has {quoted(number)} as its number of repeats")
    return int(number)


def require_shallow(depth: int) -> None:
    if depth > _DEEPEST:
        raise Refusal("its groups are nested too deeply")


def is_code(text: str, form: Format | None) -> bool:
    """Whether it can be one whole code, rather than several, a part of one or a remark."""
    return bool(_CODE.fullmatch(text)) and (form is None or form.takes(text))


def guide_record(slots: list[SlotRecord], stated_version: str, published: str) -> GuideRecord:
    tags = [slot["name"] for slot in slots]
    if "UNH" not in tags or "UNT" not in tags[tags.index("UNH") :]:
        raise Refusal("its structure does not run from UNH to UNT")
    structure = slots[tags.index("UNH") : tags.index("UNT") + 1]
    _tidy(structure)
    header = structure[0].get("elements", [])
    types, versions = _codes_of(header, "0065"), _codes_of(header, "0057")
    version = versions[0] if len(versions) == 1 else stated_version
    if len(types) != 1 or not version:
        raise Refusal("its UNH does not name one message type (0065) and version (0057)")
    record = GuideRecord(type=types[0], version=version, published=published, structure=structure)
    if "UNB" in tags and (unb := slots[tags.index("UNB")]).get("elements"):
        _tidy([unb])
        record["header"] = unb
    return record


def _codes_of(elements: list[ElementRecord], element_id: str) -> list[str]:
    components = (each for element in elements for each in element["components"])
    return [code for each in components if each["id"] == element_id for code in each["codes"]]


def _tidy(slots: list[SlotRecord]) -> None:
    for slot in slots:
        if slot["children"] and _MEMBERS.fullmatch(slot["title"]):
            slot["title"] = slot["children"][0]["title"]
        _tidy(slot["children"])
        _mark_unread(slot.get("elements", []))


def _mark_unread(elements: list[ElementRecord]) -> None:
    """A rule that contradicts itself would make errors of sound values."""
    for element in elements:
        form = parse_format(element["format"])
        is_unknown = bool(element["format"]) and form is None
        if is_unknown or not all(is_code(code, form) for code in element["codes"]):
            element["is_unread"] = True
        _mark_unread(element["components"])
