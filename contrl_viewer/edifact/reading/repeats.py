"""Interchanges that a mail thread or a log repeats, and that are therefore read once."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from contrl_viewer.edifact.envelope import Interchange


def repeats(interchanges: Sequence[Interchange]) -> Iterator[Interchange]:
    """Those that say the same as an earlier one, in whatever layout and encoding."""
    uses = Counter(each.reference for each in interchanges)
    seen: set[str] = set()
    for each in interchanges:
        if each.trailer and uses[each.reference] > 1:
            content = _content(each)
            if content in seen:
                yield each
            seen.add(content)


def _content(interchange: Interchange) -> str:
    tokenizer = interchange.tokenizer
    data = tokenizer.data[interchange.opening.first_segment : interchange.stop]
    terminator = re.escape(interchange.characters.terminator)
    lean = re.sub(rb"(?:\A|(?<=%s))[\s>]+|[\r\n]+" % terminator, b"", data)
    return lean.decode(tokenizer.codec, "surrogateescape")
