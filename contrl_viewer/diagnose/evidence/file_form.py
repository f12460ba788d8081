"""What was noticed on reading a file, as faults that may explain a rejection."""

from collections.abc import Iterator

from contrl_viewer.check import kinds
from contrl_viewer.check.fault import Fault
from contrl_viewer.edifact.characters import BYTE_ORDER_MARK, LINE_BREAKS
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.place import advice_place, interchange_place


def form_faults(document: Document, interchange: Interchange) -> Iterator[Fault]:
    """Text that has passed through a mail or an export says nothing of the file that was sent."""
    if document.passed_through or document.is_prose:
        return
    whole, data = interchange_place(interchange), document.source.data
    first = (
        advice_place(interchange) if interchange.opening.advice else whole.envelope(trailer=False)
    )
    if data.endswith(BYTE_ORDER_MARK, 0, interchange.start):
        yield kinds.BYTE_ORDER_MARK.at(first)
    before = data[: interchange.start] if interchange is document.interchanges[0] else b""
    after = data[interchange.stop :] if interchange is document.interchanges[-1] else b""
    for side, text, place in (
        ("before", before, first),
        ("after", after, whole.envelope(trailer=True)),
    ):
        if size := len(text.removeprefix(BYTE_ORDER_MARK).strip(LINE_BREAKS)):
            yield kinds.TEXT_OUTSIDE.at(place, size=size, side=side)
    if header := interchange.header:
        gap = data[header.stop : interchange.tokenizer.skip_gap(header.stop, interchange.stop)]
        if gap.strip(LINE_BREAKS):
            yield kinds.PADDED_SEGMENTS.at(whole.at_segment(header))
