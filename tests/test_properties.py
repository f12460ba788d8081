import json
from contextlib import suppress

from hypothesis import given
from hypothesis import strategies as st

from contrl_viewer.compose import saving
from contrl_viewer.compose.validation import validate
from contrl_viewer.contrl.conformance import check_document
from contrl_viewer.contrl.profiles import profiles
from contrl_viewer.diagnose.causes.gathering import gather
from contrl_viewer.diagnose.counting import Choice
from contrl_viewer.diagnose.diagnosis import Options, diagnose
from contrl_viewer.diagnose.own_finding import OwnFinding
from contrl_viewer.diagnose.pairing.files import sort_out
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.lines import Lines
from contrl_viewer.errors import InputError
from contrl_viewer.export.as_html import content_html
from contrl_viewer.export.as_json import check_json, diagnosis_json
from contrl_viewer.export.as_text import content_text
from contrl_viewer.export.content import Content, diagnosis_content, own_section
from tests import generated
from tests.support import (
    INVOIC,
    contrl,
    explain,
    group,
    interchange,
    message,
    read,
    rejection,
    reply_from_check,
)

SUBJECT = (
    "UNA:+.?*'"
    + interchange(group("G1", message(), message("BGM+1*2'NAD+BY+++A?'B'", "2")), syntax="UNOC:4")
).encode()
REPLY = contrl(
    f"UCF+G1+APP1+APP2+7'UCM+1+{INVOIC}+4+29+UNT+2'"
    + rejection("UCS+2+13'UCS+3'UCD+39+5:1'UCD+12+2::2'", "2"),
    syntax="UNOC:4",
).encode()
STANDARD = Choice.parse("standard", "standard")


def report_on(value, subject):
    position = f"UCS+{value.segment}'UCD+14+{value.element}:{value.component}:{value.occurrence}'"
    above = "UCF+G1+APP1+APP2+7'" if subject.is_grouped else ""
    return contrl(above + rejection(position, value.message), syntax="UNOC:4")


@given(generated.interchanges(), st.data())
def test_every_generated_value_is_found_again_to_the_byte(subject, data):
    value = data.draw(st.sampled_from(subject.values))
    (finding,) = (
        explain(subject.data, report_on(value, subject), choice=STANDARD).outcomes[0].findings
    )
    assert finding.place.span == (value.start, value.end)
    assert finding.place.value == (value.text or None)


@given(
    generated.interchanges(),
    st.integers(3, 90),
    st.sampled_from(["latin-1", "utf-8-sig", "utf-16", "utf-32-be", "cp500"]),
    st.data(),
)
def test_wrapping_and_encoding_keep_positions_true_to_the_saved_bytes(
    subject, width, encoding, data
):
    value = data.draw(st.sampled_from(subject.values))
    text = subject.data.decode("latin-1")
    written = text[value.start : value.end]
    text = text.replace("\r", "").replace("\n", "")
    saved = "\r\n".join(text[at : at + width] for at in range(0, len(text), width)).encode(encoding)

    diagnosis = explain(saved, report_on(value, subject), choice=STANDARD)

    (finding,) = diagnosis.outcomes[0].findings
    start, end = diagnosis.subject.saved_span(finding.place.span)
    plain = {"utf-8-sig": "utf-8", "utf-16": "utf-16-le"}.get(encoding, encoding)
    assert saved[start:end].decode(plain).replace("\r\n", "") == written
    assert finding.place.value == (value.text or None)


def assert_inside(findings, size):
    for finding in findings:
        for each in (finding, *finding["candidates"], *finding["alternatives"]):
            assert each["start"] is None or 0 <= each["start"] <= each["end"] <= size


@given(generated.mutations(SUBJECT), generated.mutations(REPLY))
def test_no_mutation_of_a_pair_raises_or_points_outside_the_file(subject_data, reply_data):
    try:
        subject, reply = sort_out([read(subject_data), read(reply_data)])
        diagnosis = diagnose(subject, reply, Library(), Options(is_forced=True))
    except InputError:
        return
    for report in json.loads("".join(diagnosis_json(diagnosis)))["reports"]:
        assert_inside(report["findings"], subject.source.saved_size)
    content = diagnosis_content(diagnosis)
    assert content_text(content).replace("\n", "").isprintable()
    assert content_html(content).encode()


@given(
    generated.mutations(SUBJECT) | generated.mutations(REPLY),
    st.sampled_from(list(profiles().values())),
)
def test_no_mutation_of_a_file_stops_the_check_the_lines_or_a_reply(data, profile):
    library = Library()
    try:
        document = read(data)
        result = check_document(document, library)
    except InputError:
        return
    findings = [OwnFinding(fault, library) for fault in result.faults]
    printed = json.loads("".join(check_json(document, findings, result.unchecked)))
    assert_inside(printed["findings"] + printed["warnings"], len(data))
    assert (
        content_text(Content([], [own_section(gather([], result.faults, library), [])]))
        .replace("\n", "")
        .isprintable()
    )
    lines = Lines(document)
    for row in range(len(lines)):
        assert lines.row_at(lines.line(row).span.start) == row
    with suppress(InputError):
        draft = reply_from_check(document.interchanges[0], profile, library)
        validate(draft, document.interchanges[0], library)
        saving.encoded(draft.text, segment_per_line=False)
