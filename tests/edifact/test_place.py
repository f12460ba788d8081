from hypothesis import given

from contrl_viewer.edifact.place import place_at
from contrl_viewer.edifact.search import find_text
from tests import generated
from tests.support import interchange, message, only, read


@given(generated.interchanges())
def test_the_place_at_a_byte_is_the_value_that_holds_it(subject):
    found = only(subject.data)
    for value in filter(lambda each: each.text, subject.values):
        for offset in (value.start, value.end - 1):
            place = place_at(found, offset)
            numbers = (place.position, place.element, place.occurrence or 1, place.component or 1)
            assert numbers == (value.segment, value.element, value.occurrence, value.component)
            assert place.span == (value.start, value.end)


def test_search_ignores_case_wrapping_and_release_characters():
    text = interchange(message("NAD+BY+++O?'NE\r\nIL MÜLLER'FTX+o?'neil'"))
    document = read(text)
    first = find_text(document, "o'neil", 0)
    second = find_text(document, "o'neil", first.start + 1)
    assert [text[slice(*span)] for span in (first, second)] == ["O?'NE\r\nIL", "o?'neil"]
    assert find_text(document, "o'neil", second.start + 1) == first
    assert find_text(document, "o'neil", first.start, backwards=True) == second
    assert text[slice(*find_text(document, "müller", 0))] == "MÜLLER"
    assert find_text(document, "東", 0) is None
