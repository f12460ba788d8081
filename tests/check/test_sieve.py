"""The fast path and the full examination must agree."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from contrl_viewer.check.messages import message_faults
from contrl_viewer.check.screen import Screen, Spared
from contrl_viewer.check.segments import segment_faults
from contrl_viewer.check.sifting import sift
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import position_place
from tests import generated
from tests.support import SAMPLE_SUBJECT, interchange, message, only, read

SOUND = [
    "BGM+380+A1+9", "DTM+137:20260131:102", "DTM+137:202602281259:203", "DTM+2:260430:101",
    "QTY+47:-12345678901234.5:PCE", "QTY+47:123456789012345", "NAD+BY+1::9++A?+B:C+D+E++F+DE",
    "MOA+203:1,5", "UNS+S", "XYZ+1:2+3", "TAX+7+VAT+++:::19+S", "COM+1:TE", "CUX+2:EUR:4",
    "DTM+163:202601052300?+01:303", "DTM+164:20260105230059UTC:304", "DTM+2:2601052300:201",
    "FTX+AAI+++" + "X" * 69 + "??",
]  # fmt: skip
SPLINTERS = st.sampled_from(["", *"+:*?.,-019AEa äÿ\t\n", "??", "?+", "?'", "?A", "++", "\xc3\xa4"])


@st.composite
def nearly_sound(draw):
    text = draw(st.sampled_from(SOUND))
    for _ in range(draw(st.integers(0, 2))):
        at = draw(st.integers(3, len(text)))
        text = text[:at] + draw(SPLINTERS) + text[at + draw(st.sampled_from([0, 1, 1, 3, 99])) :]
    return text


@pytest.fixture(params=["built in", "imported"])
def library(request, install):
    return install("d96a") if request.param == "imported" else Library()


@given(
    segments=st.lists(nearly_sound(), min_size=1, max_size=12),
    syntax=st.sampled_from(["UNOA:3", "UNOC:3", "UNOC:4", "UNOW:4", "IATA:1"]),
    advice=st.sampled_from(["", "UNA:+,?*'"]),
)
def test_no_segment_passes_that_the_examination_objects_to(library, segments, syntax, advice):
    found = (
        read(advice + interchange(message("'".join(segments) + "'"), syntax=syntax))
        .interchanges[0]
        .message(0)
    )
    rulebook = library.rulebook_for(found)
    sifted = sift(found, rulebook)
    assert len(sifted.tags) == len(found.segment_starts)
    for index, tag in enumerate(sifted.tags):
        place = position_place(found, index + 1)
        assert tag == place.tag
        assert index in sifted.suspects or segment_faults(place, rulebook) == []


@given(
    bodies=st.lists(st.lists(nearly_sound(), min_size=1, max_size=4), min_size=1, max_size=3),
    syntax=st.sampled_from(["UNOA:3", "UNOC:4", "UNOW:4"]),
    end=st.sampled_from(["'", "'\r\n"]),
)
def test_the_screen_finds_what_the_full_examination_finds(library, bodies, syntax, end):
    texts = [end.join(body) + end for body in bodies] * 2  # the second time from its memory
    messages = [message(text, str(number)) for number, text in enumerate(texts)]
    found = read(interchange(*messages, syntax=syntax)).interchanges[0]
    rulebook = library.rulebook_for(found.message(0))
    screen = Screen(found, rulebook, set())
    for each in found.messages():
        if (faults := screen.faults(each.index)) is not None:
            assert faults == [*message_faults(each, rulebook, sift(each, rulebook))]
            assert not (faults and screen.passes(each.index))


@given(
    body=st.lists(nearly_sound(), min_size=1, max_size=3),
    numbers=st.tuples(st.integers(2, 4), st.integers(1, 5), st.none() | st.integers(1, 4)),
    spares_codes=st.booleans(),
)
def test_the_screen_leaves_out_only_what_is_spared(library, body, numbers, spares_codes):
    found = only(interchange(message("'".join(body) + "'"))).message(0)
    position, element, component = numbers
    told = position_place(found, min(position, len(found.counted_starts))).inside(
        element, component
    )
    rulebook = library.rulebook_for(found)

    def wanted(spared):
        faults = Screen(found.interchange, rulebook, set(), spared).faults(0)
        return [
            each
            for each in faults or ()
            if not told.contains(each.place)
            if not (spares_codes and "does not list" in each.text and each.is_warning)
        ]

    assert wanted(Spared({0: ((told.position, element, component),)}, spares_codes)) == wanted(
        Spared()
    )


@given(
    body=st.lists(nearly_sound(), min_size=1, max_size=3),
    digits=st.lists(st.text("0123456789", min_size=10, max_size=10), min_size=1, max_size=3),
    end=st.sampled_from(["'", "'\r\n"]),
)
def test_a_lookalike_has_the_errors_that_it_would_have_alone(library, body, digits, end):
    sound = message(end.join(body) + end, "10")
    changed = [sound.translate(str.maketrans("0123456789", each)) for each in digits]
    bodies = [end.join(body).translate(str.maketrans("0123456789", each)) for each in digits]
    texts = [sound] * 3 + changed + [message(each + end, "10") for each in bodies]
    found = only(interchange(*texts))

    def faults(screen, index):
        return [each for each in screen.faults(index) or () if "does not list" not in each.text]

    rulebook = library.rulebook_for(found.message(0))
    sparing = Screen(found, rulebook, set(), Spared(unlisted_codes=True))
    for index in range(found.message_count):
        alone = Screen(found, rulebook, set())
        assert (sparing.faults(index) is None) == (alone.faults(index) is None)
        assert faults(sparing, index) == faults(alone, index)


@given(generated.mutations(interchange(message("FTX+A?'B'\r\n  DTM+1'> UNS+S'")).encode()))
def test_both_paths_split_a_damaged_message_alike(data):
    for found in read(interchange() + data.decode("latin-1")).interchanges:
        for each in found.messages():
            tags = [segment.tag for segment in found.segments_in(each.extent)]
            assert sift(each, Library().rulebook_for(each)).tags == tags


@pytest.mark.parametrize(("name", "suspects"), [("Ü" * 35, []), ("Ü" * 36, [1]), ("Ü\x85", [1])])
def test_a_character_of_utf_8_counts_as_one(library, name, suspects):
    text = interchange(message(f"NAD+BY+++{name}'"), syntax="UNOW:4")
    found = only(text.encode()).message(0)
    assert sift(found, library.rulebook_for(found)).suspects == suspects


def test_ordinary_valid_segments_take_the_fast_path(d96a):
    found = only(SAMPLE_SUBJECT.read_bytes()).message(0)
    assert sift(found, d96a.rulebook_for(found)).suspects == []
