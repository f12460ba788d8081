"""Saying what was found in a PDF guide, and how far it can be relied on."""

from contrl_viewer.directory.pdf.guide import Match, Reference
from contrl_viewer.wording import shortened


def reservation(reference: Reference) -> str:
    """Empty if this is the very row, or the very segment that is asked for."""
    name, count = shortened(reference.segment), len(reference.passages)
    if reference.match == Match.TEXT:
        found = "Its text was searched instead." if count else "Nor does its text name it."
        return f"No element table for {name} was found in the guide. {found}"
    if reference.match == Match.OTHER_VARIANT:
        return f"No table for {name} was found in this group. This is another one for that tag."
    if reference.match == Match.NO_ROW:
        return f"No row for this value was found in the table of {name}."
    return f"The guide has {count} tables that may be meant for {name}." if count > 1 else ""
