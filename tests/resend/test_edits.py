import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from contrl_viewer.edifact.place import interchange_place
from contrl_viewer.errors import InputError
from contrl_viewer.resend import edits
from contrl_viewer.resend.changes import all_changes
from contrl_viewer.resend.excerpt import CopyExcerpt
from contrl_viewer.resend.record import Recorder
from tests.generated import ALPHABET, interchanges
from tests.resend.support import at, copy_of, text_of
from tests.support import (
    BODY,
    flattened,
    interchange,
    message,
    only,
    pydifact_segments,
    read,
    segments_of,
)

TEXTS = st.text(ALPHABET, max_size=8)


def assert_read_alike(content):
    """pydifact knows no repetitions, so this is for syntax 3."""
    ours = [*map(flattened, segments_of(read(content)))]
    assert pydifact_segments(content.decode("latin-1")) == ours


@given(interchanges(), st.data(), TEXTS.filter(bool))
def test_a_value_reads_back_as_typed_and_no_other_byte_changes(generated, data, text):
    value = data.draw(st.sampled_from(generated.values))
    numbers = value.segment, value.element, value.component, value.occurrence
    copy = edits.set_value(*at(copy_of(generated.data), value.message - 1, *numbers), text)
    content = copy.content()
    assert at(copy_of(content), value.message - 1, *numbers)[1].value == text
    assert content.startswith(generated.data[: value.start])
    assert content.endswith(generated.data[value.end :])
    release = only(content).characters.release
    written = content[value.start : value.end + len(content) - len(generated.data)]
    assert written.replace(release, b"") == text.encode("latin-1").replace(release, b"")
    if generated.syntax == 3:
        assert_read_alike(content)


@given(interchanges(syntax=3), st.data())
def test_any_run_of_edits_reads_back_and_leaves_the_other_segments_alone(generated, data):
    """Against a model that holds each segment's values, and its bytes until it is edited."""
    start = copy = copy_of(generated.data)
    subject = only(generated.data)
    key = data.draw(st.integers(0, subject.message_count - 1))
    old = subject.message(key)
    model = [
        (flattened(each.values()), generated.data[each.start : each.stop])
        for each in subject.segments_in(old.extent)
    ][1:-1]
    separator = subject.characters.element.decode()
    for kind in data.draw(st.lists(st.sampled_from("vvidmr"), min_size=1, max_size=5)):
        index = data.draw(st.integers(0, len(model) - 1))
        excerpt, place = at(copy, key, index + 2)
        if kind == "v":
            element, component = data.draw(st.tuples(st.integers(2, 6), st.integers(1, 5)))
            text = data.draw(TEXTS)
            copy = edits.set_value(excerpt, place.inside(element, component), text)
            values = [[*each, *[""] * 5] for each in (*model[index][0], *[[]] * 6)]
            values[element - 1][component - 1] = text
            model[index] = flattened([[each] for each in values]), None
        elif kind == "i":
            copy = edits.insert_segment(excerpt, place, f"FTX{separator}NEW")
            model.insert(index + 1, ([["FTX"], ["NEW"]], None))
        elif kind == "r":
            copy = edits.rewrite_segment(excerpt, place, f"RFF{separator}RAW")
            model[index] = [["RFF"], ["RAW"]], None
        elif kind == "d" and len(model) > 1:
            copy = edits.delete_segment(excerpt, place)
            del model[index]
        elif kind == "m" and index:
            copy = edits.move_segment(excerpt, place, -1)
            model.insert(index - 1, model.pop(index))
    content = copy.content()
    new = only(content).message(key)
    header, *body, trailer = new.interchange.segments_in(new.extent)
    assert [flattened(each.values()) for each in body] == [values for values, _raw in model]
    for segment, (_values, raw) in zip(body, model, strict=True):
        assert raw in (None, content[segment.start : segment.stop])
    assert flattened(trailer.values()) == [["UNT"], [str(len(model) + 2)], [old.reference]]
    assert content[: header.stop] == generated.data[: old.header.stop]
    assert content[new.stop :] == generated.data[old.stop :]
    assert_read_alike(content)
    record = json.loads(json.dumps(Recorder(copy.original).record(copy)))
    assert Recorder(start.original).restored(record, start.selection).content() == content


def test_clearing_the_last_value_leaves_no_trailing_separator():
    copy = copy_of(interchange(message("NAD+BY+++A:B'")))
    copy = edits.set_value(*at(copy, 0, 2, 5, 2), "")
    assert "NAD+BY+++A'" in text_of(copy)
    assert "NAD+BY'" in text_of(edits.set_value(*at(copy, 0, 2, 5, 1), ""))


def test_a_value_is_written_in_the_declared_set():
    copy = copy_of(interchange(syntax="UNOD:3"))
    assert "ŁÓDŹ".encode("iso8859-2") in edits.set_value(*at(copy, 0, 2, 3), "ŁÓDŹ").content()
    with pytest.raises(InputError, match="“€” cannot be written in UNOD"):
        edits.set_value(*at(copy, 0, 2, 3), "5 €")


def test_the_trailer_follows_the_reference_and_keeps_its_zeros():
    copy = copy_of(interchange(message().replace("UNT+4", "UNT+000004")))
    copy = edits.set_value(*at(copy, 0, 1, 2), "M?7")
    assert "UNT+000003+M??7'" in text_of(edits.delete_segment(*at(copy, 0, 2)))


def test_security_segments_stay_uncounted_where_they_were():
    subject = interchange(message(f"USH+1+S1'{BODY}UST+S1+2'").replace("UNT+6", "UNT+4"))
    assert "UNT+5+1" in text_of(edits.insert_segment(*at(copy_of(subject), 0, 2), "FTX+A"))


def test_a_new_segment_gets_the_file_s_line_end():
    subject = interchange().replace("'", "'\r\n")
    text = text_of(edits.insert_segment(*at(copy_of(subject), 0, 4), "FTX+A'FTX+B"))
    assert "102'\r\nFTX+A'\r\nFTX+B'\r\nUNT+6+1'\r\n" in text


@pytest.mark.parametrize(
    ("edit", "position", "arguments"),
    [
        (edits.delete_segment, 1, ()),
        (edits.delete_segment, 4, ()),
        (edits.insert_segment, 2, ("UNT+3+1'UNH+2+INVOIC",)),
        (edits.insert_segment, 2, ("UNZ+1+R1",)),
        (edits.insert_segment, 2, ("  ",)),
        (edits.rewrite_segment, 1, ("FTX+A'UNH+1",)),
        (edits.rewrite_segment, 2, ("FTX+WHY?",)),
        (edits.rewrite_segment, 2, ("FTX+A\nB",)),
    ],
)
def test_no_edit_breaks_a_message_open(edit, position, arguments):
    with pytest.raises(InputError):
        edit(*at(copy_of(interchange()), 0, position), *arguments)


def test_a_segment_stops_at_the_edge_of_its_message():
    copy = copy_of(interchange())
    assert edits.move_segment(*at(copy, 0, 2), -1) is copy
    assert edits.move_segment(*at(copy, 0, 3), 1) is copy


def test_the_envelope_can_be_edited_but_not_what_follows_by_itself():
    excerpt = CopyExcerpt(copy_of(interchange()), 0)
    header, trailer = (interchange_place(excerpt.interchange).envelope(trailer=t) for t in (0, 1))
    assert "+OTHER:ZZ+" in text_of(edits.set_value(excerpt, header.inside(4, 1), "OTHER"))
    with pytest.raises(InputError, match="follow by themselves"):
        edits.set_value(excerpt, trailer.inside(2), "7")
    with pytest.raises(InputError, match="syntax version"):
        edits.set_value(excerpt, header.inside(2, 2), "4")


def test_the_changes_name_each_segment_that_differs():
    copy = copy_of(interchange(message(BODY + "RFF+ON:1'")))
    copy = edits.move_segment(*at(edits.set_value(*at(copy, 0, 2, 3), "B2"), 0, 4), -1)
    changes = [(each.old, each.new) for each in all_changes(edits.set_reference(copy, "R2"))]
    assert changes[1] == ("BGM+380+A1+9'", "BGM+380+B2+9'")
    assert changes[2:4] == [("", "RFF+ON:1'"), ("RFF+ON:1'", "")]
    assert changes[4:] == [("UNZ+1+R1'", "UNZ+1+R2'")]


def test_a_draft_is_small_and_damage_is_noticed():
    messages = [message(BODY * 20, str(number)) for number in range(500)]
    copy = edits.set_value(*at(copy_of(interchange(*messages)), 250, 20, 3), "B2")
    record = Recorder(copy.original).record(copy)
    assert len(json.dumps(record)) < 300
    with pytest.raises(InputError, match="damaged"):
        Recorder(copy.original).restored({**record, "parts": [[-1, None]]}, copy.selection)
