"""The qualifier of a segment: the code after its tag that tells RFF+ON from RFF+VA."""

import re
from collections.abc import Iterable
from functools import lru_cache

from contrl_viewer.edifact.characters import none_of
from contrl_viewer.edifact.segment import Segment
from contrl_viewer.edifact.tokenizer import Tokenizer
from contrl_viewer.wording import visible

QUALIFIER = (2, 1)  # its element and component
_QUALIFIED = (
    "ALC|ATT|CCI|CNT|CTA|CUX|DIM|DOC|DTM|EQD|FII|FTX|GEI|GIN|GIR|IDE|IMD|LOC|MEA|MOA|NAD|PAT|"
    "PCD|PIA|PNA|PRI|PYT|QTY|RFF|RNG|RTE|STS|TAX|TDT|TMP|TOD|UNS"
)
_HEAD = len("RFF+AAA:")


def segment_names(tokenizer: Tokenizer, starts: Iterable[int]) -> list[str]:
    """Of the segments that start there: "RFF+ON", or the tag alone where it has no qualifier."""
    characters, data = tokenizer.characters, tokenizer.data
    element, ends = characters.element, characters.separators + characters.terminator
    ignored = characters.ignored
    return [
        _name(data[at : at + 2 * _HEAD].translate(None, ignored)[:_HEAD], element, ends)
        for at in starts
    ]


def segment_name(segment: Segment) -> str:
    return segment_names(segment.tokenizer, [segment.start])[0]


def tag_of(name: str) -> str:
    return name.partition("+")[0]


def qualifier_of(name: str) -> str:
    return name.partition("+")[2]


@lru_cache(maxsize=4096)
def _name(head: bytes, element: bytes, ends: bytes) -> str:
    """What is too long for a code is no qualifier, and so is never quoted as a name."""
    plain = none_of(ends)
    qualified = b"(?:%b)%b%b{1,3}(?!%b)" % (_QUALIFIED.encode(), re.escape(element), plain, plain)
    match = re.match(b"%b|%b*" % (qualified, plain), head)
    return visible(match[0].replace(element, b"+").decode("latin-1")) if match else ""
