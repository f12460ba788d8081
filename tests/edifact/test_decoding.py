import pytest

from tests.support import BODY, interchange, message, only


def reading(level, text, codec):
    subject = interchange(message(f"{BODY}FTX+AAI+++{text}'"), syntax=f"{level}:3")
    found = only(subject.encode(codec))
    return [*found.segments_in(found.message(0).extent)][3].value(5), bool(found.encoding_conflict)


@pytest.mark.parametrize(
    ("level", "codec", "text"),
    [
        *(("UNOD", "iso8859-2", each) for each in ("SPÓŁKA", "DĹŽKA", "PÄŤ", "MÔŽE", "VÝŠKA")),
        *(
            ("UNOC", "latin-1", each)
            for each in ("VELOUTÉ® SOUP", "TROMSØ®", "Fuß®", "THÉ\xa0VERT")
        ),
        ("UNOE", "iso8859-5", "УЛ. 5"),
        ("KECA", "cp949", "홍"),
    ],
)
def test_sound_text_that_is_valid_utf_8_by_chance_is_read_as_declared(level, codec, text):
    assert text.encode(codec).decode() != text
    assert reading(level, text, codec) == (text, False)


@pytest.mark.parametrize("level", ["UNOA", "UNOC", "UNOD"])
@pytest.mark.parametrize(
    "text",
    ["Müller", "MÜLLER", "Café", "20°C", "Beneš", "Kraków", "STRAßE", "5 €", "Москва", "東京"],
)
def test_utf_8_under_another_declaration_is_noticed(level, text):
    assert reading(level, text, "utf-8") == (text, True)


def test_a_windows_apostrophe_after_an_accent_is_not_utf_8():
    assert reading("UNOC", "CAFÉ’S", "cp1252") == ("CAFÉ’S", True)


@pytest.mark.parametrize("count", [2, 3, 6])
def test_breaks_in_the_values_of_like_messages_are_no_wrapping(count):
    messages = (message(f"{BODY}FTX+AAI+++DO NOT\nSTACK'", str(n)) for n in range(count))
    assert only(interchange(*messages)).wrap_width is None
