import pytest
from hypothesis import given
from hypothesis import strategies as st

from contrl_viewer.edifact.characters import LEVEL_B, ServiceCharacters
from contrl_viewer.edifact.segment import Segment
from contrl_viewer.edifact.tokenizer import Tokenizer
from contrl_viewer.edifact.writer import write_segment
from contrl_viewer.errors import InputError

SYNTAX_4 = ServiceCharacters(repetition=b"*")
NOISE = st.text("A'?+:*\r\n _", max_size=30).map(str.encode)


def segment(data, characters=SYNTAX_4):
    return Segment(Tokenizer(data, characters), 0, len(data))


@given(NOISE)
def test_counting_agrees_with_splitting(data):
    tokenizer = Tokenizer(b"A" + data, SYNTAX_4)
    starts = tokenizer.segment_starts(0, len(data) + 1)
    firsts = starts[::2]
    counts = tokenizer.count_segments(firsts, [*firsts[1:], len(data) + 1])
    assert counts == [len(starts[at : at + 2]) for at in range(0, len(starts), 2)]


@given(NOISE)
def test_looking_back_agrees_with_reading_forwards(data):
    tokenizer = Tokenizer(data, SYNTAX_4)
    ends = {
        tokenizer.body_end(start, len(data)) for start in tokenizer.segment_starts(0, len(data))
    }
    terminators = [at for at, byte in enumerate(data) if byte == ord("'")]
    assert {at for at in terminators if not tokenizer.is_released(at, 0)} == ends - {len(data)}


@given(NOISE)
def test_the_quick_values_agree_with_the_fields(data):
    found = segment(data)
    assert found.values() == [
        [[part.value for part in each.components] for each in element.occurrences]
        for element in found.elements
    ]


@given(
    st.lists(st.lists(st.lists(st.text("A'?+:* ", min_size=1), min_size=1), min_size=1), max_size=4)
)
def test_what_is_written_is_read_back(elements):
    values = [[["TAG"]], *elements]
    assert segment(write_segment(values, SYNTAX_4).encode()).values() == values


def test_trailing_empty_parts_are_not_written():
    assert write_segment([[["UCD"]], [[""]], [["2", "", ""]], [[""]]], SYNTAX_4) == "UCD++2'"


def test_a_separator_cannot_be_written_without_a_release_character():
    with pytest.raises(InputError, match="release character"):
        write_segment([[["A\x1dB"]]], LEVEL_B)
