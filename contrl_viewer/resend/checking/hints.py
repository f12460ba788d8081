"""What only the accepted messages show: segments that they all have and a rejected one lacks."""

from collections.abc import Sequence

from contrl_viewer.diagnose.precedents.contrast import Gap
from contrl_viewer.diagnose.precedents.precedents import Precedents
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.progress import Progress, tracked, unwatched
from contrl_viewer.resend.checking.todo import Item, Task
from contrl_viewer.resend.original import Original

_MOST_COMPARED = 1000  # messages; with more, making the copy would be held up


def hinted_tasks(
    original: Original,
    rejected: Sequence[int],
    precedents: Precedents | None,
    progress: Progress = unwatched,
) -> list[Task]:
    """For all of the messages or none, so that an edit in all places misses no message."""
    if precedents is None or len(rejected) > _MOST_COMPARED:
        return []
    lacking: dict[str, list[Item]] = {}
    for index in tracked(rejected, progress):
        for gap in _gaps(precedents, original.interchange.message(index)):
            item = Item(original.spot_of(gap.place), "", note=gap.text, lacking=gap.name)
            lacking.setdefault(gap.name, []).append(item)
    return [Task(name, f"No {name}", "", items, is_hint=True) for name, items in lacking.items()]


def _gaps(precedents: Precedents, message: Message) -> list[Gap]:
    """Not where the segment seems to be there, with a qualifier that no accepted message has."""
    gaps, profile = precedents.gaps(message), precedents.profile_for(message)
    if not (gaps and profile):
        return []
    names = precedents.outline(message, None).shape.names
    strange = {name[:3] for name in names if name not in profile.names}
    return [gap for gap in gaps if gap.name[:3] not in strange]
