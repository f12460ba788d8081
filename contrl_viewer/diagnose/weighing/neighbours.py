"""The parts around a place, which some codes may mean in its stead."""

from collections.abc import Iterator

from contrl_viewer.edifact.place import Place, place_at, position_place


def enclosing_parts(place: Place) -> Iterator[Place]:
    if place.component and place.element:
        yield place.inside(place.element, None, place.occurrence)
    if place.element:
        yield place.whole_segment()


def following_part(place: Place) -> Place | None:
    """The next value of the segment; after the last one, the next segment."""
    if (segment := place.segment) is None:
        return None
    tokenizer = segment.tokenizer
    rest = tokenizer.data[place.span.end : segment.end]
    if value := rest.lstrip(tokenizer.characters.separators + tokenizer.characters.ignored):
        return place_at(place.interchange, segment.end - len(value))
    message, position = place.message, place.position
    if message and position and position < len(message.counted_starts):
        return position_place(message, position + 1)
    return None
