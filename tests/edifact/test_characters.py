import re

from hypothesis import given
from hypothesis import strategies as st

from contrl_viewer.edifact.characters import any_of, none_of

EVERY_BYTE = bytes(range(256))


@given(st.binary(min_size=1, max_size=300))
def test_a_character_class_holds_exactly_its_bytes(characters):
    assert set(b"".join(re.findall(any_of(characters), EVERY_BYTE))) == set(characters)
    assert b"".join(re.findall(none_of(characters), EVERY_BYTE)) == EVERY_BYTE.translate(
        None, characters
    )


def test_an_empty_class_matches_nothing():
    assert re.search(any_of(b""), EVERY_BYTE) is None
