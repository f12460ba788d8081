import json

import pytest

from tests.support import contrl, group, interchange, message

UNB = "UNB+UNOC:3+ACME:ZZ+BUYER:ZZ+260105:0900+R1+SESAME99'"
UNG = "UNG+INVOIC+APP1+APP2+260105:0900+G1+UN+D:96A+SESAME99'"
SUBJECT = UNB + UNG + group("G1", message()).partition("'")[2] + "UNZ+1+R1'"
REPORTS = ["4+12", "4+12+UNB", "4+12+UNB+8", "7'UCF+G1+APP1+APP2+4+12", "4+33"]


def outputs(run, write, subject):
    path = write("a.edi", subject)
    commands = [("check", path)]
    for number, action in enumerate(REPORTS):
        commands.append(("explain", path, write(f"{number}.edi", contrl(action=action)), "--force"))
    for command in commands:
        done = run(*command)
        yield done.out + done.err
        if printed := run(*command, "--format", "json").out:
            yield str(json.loads(printed, object_hook=lambda each: each | {"value": None}))


def slips():
    for header in (UNB, UNG):
        start, password = SUBJECT.index(header), header.index("SESAME")
        for at in range(start + 10, start + password):
            if SUBJECT[at] in "+:":
                for slip in ("++", "+:", ":", "+", "'", "+X+", ""):
                    # Glued to the value before it, or one element on, it cannot be known.
                    if (
                        at < start + password - 1
                        or slip in ("'", "+:")
                        or (slip, header) == (":", UNB)
                    ):
                        yield SUBJECT[:at] + slip + SUBJECT[at + 1 :]


@pytest.mark.parametrize("inside", ["+", "'", ":", "?", "\t", "+X+", "'X'"])
def test_no_piece_of_a_password_with_a_service_character_is_printed(inside, run, write):
    subject = SUBJECT.replace("SESAME99", f"SESA{inside}ME99")
    for text in outputs(run, write, subject):
        assert ("SESA" in text, "ME99" in text) == (False, False), text


def test_no_slip_before_a_password_prints_it(run, write):
    for subject in list(slips())[::3]:
        assert [each for each in outputs(run, write, subject) if "SESAME" in each] == [], subject


def test_a_sound_header_without_a_password_is_shown_whole(run, write):
    paths = write("a.edi", interchange(rest="++ORDERS")), write("b.edi", contrl(action="4+12"))
    assert "+R1++ORDERS'" in run("explain", *paths).out


def test_a_password_glued_to_the_reference_is_not_printed(run, write):
    subject = SUBJECT.replace("R1+SESAME99", "R1SESAME99:AA")
    assert [each for each in outputs(run, write, subject) if "SESAME" in each] == []
