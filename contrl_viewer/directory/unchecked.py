"""Gathering the limits of several rulebooks, so that each is said once."""

from collections.abc import Mapping

from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.segment import TAG
from contrl_viewer.wording import listed, shortened


def unchecked_in(tags_seen: Mapping[Rulebook, set[str]]) -> list[str]:
    """What was not checked in messages of these kinds, with one sentence for each reason."""
    gathered: dict[str, tuple[dict[str, None], dict[str, None]]] = {}
    for rulebook, tags in tags_seen.items():
        for reason, parts in rulebook.unchecked(tags).items():
            types, all_parts = gathered.setdefault(reason, ({}, {}))
            types[shortened(rulebook.message_type) or "untyped"] = None
            all_parts |= dict.fromkeys(parts)
    notes = []
    for reason, (types, all_parts) in gathered.items():
        layouts = sorted(filter(TAG.fullmatch, all_parts))
        parts = [part for part in all_parts if part not in layouts]
        parts += [f"the layout of {listed(layouts)}"] if layouts else []
        notes.append(f"Not checked in {listed(list(types))} messages: {listed(parts)}; {reason}.")
    return notes
