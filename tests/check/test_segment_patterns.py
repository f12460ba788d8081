"""The fast path and the full examination must agree."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from contrl_viewer.check.messages import faults_of_messages
from contrl_viewer.check.segment_patterns import segment_patterns
from contrl_viewer.check.segments import segment_faults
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
    release=st.sampled_from(["96A", "96A", "93A"]),
)
def test_no_segment_passes_that_the_examination_objects_to(
    library, segments, syntax, advice, release
):
    written = message("'".join(segments) + "'", identifier=f"INVOIC:D:{release}:UN")
    found = read(advice + interchange(written, syntax=syntax)).interchanges[0].message(0)
    rulebook = library.rulebook_for(found)
    patterns = segment_patterns(found.interchange, rulebook)
    for position, text in enumerate(texts_of(found, library), 1):
        place = position_place(found, position)
        faults = segment_faults(place, rulebook)
        assert not (patterns.passes(text) and faults)
        if layout := rulebook.binding_layout_at(place):
            written = found.interchange.tokenizer.unwrapped(*place.span)
            suspects = patterns.suspect_elements(written, layout)
            assert segment_faults(place, rulebook, among=suspects) == faults


def texts_of(found, library):
    patterns = segment_patterns(found.interchange, library.rulebook_for(found))
    return [text for batch in patterns.texts_of(found) for text in batch]


def suspects_in(found, library):
    patterns = segment_patterns(found.interchange, library.rulebook_for(found))
    return [n for n, text in enumerate(texts_of(found, library)) if not patterns.passes(text)]


@given(
    bodies=st.lists(st.lists(nearly_sound(), min_size=1, max_size=4), min_size=1, max_size=3),
    syntax=st.sampled_from(["UNOA:3", "UNOC:4", "UNOW:4"]),
    end=st.sampled_from(["'", "'\r\n"]),
)
def test_a_message_has_the_faults_that_it_would_have_alone(library, bodies, syntax, end):
    texts = [end.join(body) + end for body in bodies] * 2  # the second time from memory
    messages = [message(text, str(number)) for number, text in enumerate(texts)]
    found = read(interchange(*messages, syntax=syntax)).interchanges[0]
    alone = [fault for each in found.messages() for fault in faults_of_messages([each], library)]
    together = [*faults_of_messages(found.messages(), library)]
    assert [(each, each.text) for each in together] == [(each, each.text) for each in alone]


@given(generated.mutations(interchange(message("FTX+A?'B'\r\n  DTM+1'> UNS+S'")).encode()))
def test_both_paths_split_a_damaged_message_alike(data):
    for found in read(interchange() + data.decode("latin-1")).interchanges:
        for each in found.messages():
            assert len(texts_of(each, Library())) == len(each.segment_starts)


@pytest.mark.parametrize(("name", "suspects"), [("Ü" * 35, []), ("Ü" * 36, [1]), ("Ü\x85", [1])])
def test_a_character_of_utf_8_counts_as_one(library, name, suspects):
    text = interchange(message(f"NAD+BY+++{name}'"), syntax="UNOW:4")
    assert suspects_in(only(text.encode()).message(0), library) == suspects


def test_ordinary_valid_segments_take_the_fast_path(d96a):
    assert suspects_in(only(SAMPLE_SUBJECT.read_bytes()).message(0), d96a) == []
