"""Every value of a copy is the subject's, byte for byte, or is listed as changed."""

import re
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from contrl_viewer.directory.library import Library
from contrl_viewer.errors import InputError
from contrl_viewer.resend.changes import all_changes
from contrl_viewer.resend.checking.checker import CopyChecker
from contrl_viewer.resend.checking.reviewing import review
from contrl_viewer.resend.fixes.offers import apply_certain_fixes
from tests.generated import mutations
from tests.resend.support import copy_of
from tests.support import SAMPLE_SUBJECT, reference_file

SLIPS = (
    b"\n",
    b"\r\n",
    b"' DRY VAN",
    b"' TOP",
    b"'\n A",
    b"++",
    b" ",
    b"?",
    b"?'\n",
    b",5",
    b"\xdc",
)


@st.composite
def damaged(draw, data):
    for _ in range(draw(st.integers(0, 3))):
        at = len(data) * draw(st.sampled_from(range(1, 997))) // 997
        data = data[:at] + draw(st.sampled_from(SLIPS)) + data[at:]
    return draw(mutations(data)) if draw(st.booleans()) else data


def segments_in(data, characters, is_wrapped):
    """Split without our tokenizer. Blanks belong to a segment, unless it starts with a tag."""
    release, terminator = (re.escape(each) for each in (characters.release, characters.terminator))
    data = re.sub(rb"[\r\n]", b"", data) if is_wrapped else data
    data = re.sub(rb"\AU\s*N\s*A.*?(?=U\s*N\s*B)", b"", data, count=1, flags=re.DOTALL)
    pattern = rb"(?:%s.?|[^%s])*%s?" % (release or b"(?!)", terminator, terminator)
    tag = rb"[A-Z][\r\n]*(?:[A-Z0-9][\r\n]*){2}[^\w ]"
    padding = rb"\A(?:[\s\0\x1a\xa0>]|\\[rn])+(?=%s|\Z)|\A(?:[\r\n]|\\[rn])+" % tag
    found = (re.sub(padding, b"", each) for each in re.findall(pattern, data, re.DOTALL))
    return [each for each in found if each]


def assert_faithful(data, is_fixing):
    try:
        copy = copy_of(data)
    except InputError:
        return
    subject, checker = copy.original.interchange, CopyChecker(Library())
    characters = subject.characters
    frames = (each for group in subject.groups for each in (group.header, group.trailer) if each)
    trailers = filter(None, (each.trailer for each in subject.messages()))
    outside = (subject.header, *frames, *trailers, *subject.loose_segments())
    is_ended = all(each.is_terminated for each in outside) and subject.message_count
    if subject.objects or characters.ends_at_line_break or not is_ended:
        return  # these are not split at terminators
    if is_fixing:
        copy = apply_certain_fixes(copy, checker)[0]
    sent = subject.tokenizer.data[subject.start : subject.stop]
    content = b"".join(map(copy.text, copy.framed(copy.selection.included)))
    old, new = (segments_in(each, characters, subject.wrap_width) for each in (sent, content))
    changes = [*all_changes(copy)]

    def unlisted(these, those, side):
        listed = {
            plain(getattr(change, side).encode(copy.codec(change.key), "replace"))
            for change in changes
        }
        return [each for each in Counter(these) - Counter(those) if plain(each) not in listed]

    assert unlisted(new, old, "new") == []
    assert unlisted(old, new, "old") == [] or not all(g.message_count for g in subject.groups)
    stated = subject.trailer.value(2) if subject.trailer else "999"
    if stated.isdecimal() and int(stated) > subject.message_count + len(subject.groups):
        assert review(copy, [], checker).losses


def plain(segment):
    """A listed segment is text, which does not give every byte back."""
    return re.sub(rb"[^!-=@-~]", b"", segment)


@given(damaged(SAMPLE_SUBJECT.read_bytes()), st.booleans())
def test_on_the_damaged_sample(data, is_fixing):
    assert_faithful(data, is_fixing)


@pytest.fixture(scope="module")
def public_files():
    paths = sorted(reference_file("public-files").rglob("*"))
    contents = (path.read_bytes() for path in paths if path.is_file())
    return [each for each in contents if b"UNB" in each[:200] and len(each) < 6000]


@given(st.data(), st.booleans())
def test_on_damaged_public_files(public_files, data, is_fixing):
    original = public_files[data.draw(st.sampled_from(range(len(public_files))))]
    assert_faithful(data.draw(damaged(original)), is_fixing)
