import gzip
import html
import json
import re
import subprocess
import sys
import textwrap
import tracemalloc
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from contrl_viewer.contrl.conformance import check_document
from contrl_viewer.diagnose.diagnosis import diagnose
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import read_again, read_contents, read_file, unpack
from contrl_viewer.errors import InputError
from contrl_viewer.intake import part
from contrl_viewer.intake.outlook.winmail import open_winmail
from tests.intake.wrappers import (
    CONTRL,
    FORMS,
    NAME,
    NOTED_FORMS,
    SUBJECT,
    VALID,
    as2,
    b64,
    each_line,
    lines,
    mail,
    outlook,
    records,
    sent,
    signed,
    smime,
    tnef,
    uuencoded,
    winmail,
    with_password,
    with_property,
    zipped,
)
from tests.support import SAMPLE_SUBJECT, read, reference_file, segments_of

ALL_FORMS = FORMS | NOTED_FORMS


def opened(content):
    (document,) = unpack(content, "file").documents
    return document


def answer(subject, contrl):
    (outcome,) = diagnose(opened(subject), [opened(contrl)], Library()).outcomes
    return outcome.rejects, [each.place.value for each in outcome.findings]


@pytest.mark.parametrize("form", ALL_FORMS)
def test_every_form_gives_the_clean_answer(form):
    subject, contrl = ALL_FORMS[form](SUBJECT), ALL_FORMS[form](CONTRL)
    assert segments_of(opened(subject)) == segments_of(read(SUBJECT))
    assert answer(subject, contrl) == (True, [NAME])


@pytest.mark.parametrize("form", FORMS)
def test_a_sound_file_has_no_note_and_no_fault_for_its_wrapper(form):
    document = opened(FORMS[form](SUBJECT.replace(NAME, VALID)))
    assert (document.notes, check_document(document, Library()).faults) == ([], [])
    assert document.origin


@pytest.mark.parametrize("form", NOTED_FORMS)
def test_a_guess_or_a_loss_is_noted(form):
    assert opened(NOTED_FORMS[form](SUBJECT)).notes


@given(st.sets(st.integers(1, len(SUBJECT))), st.sampled_from([b"\n", b"\r\n"]))
def test_a_mail_gives_the_clean_answer_wherever_its_soft_breaks_fall(breaks, line_end):
    def broken(text):
        head = (
            b"Content-Type: text/plain; charset=utf-8\nContent-Transfer-Encoding: Quoted-Printable"
        )
        body = b"".join(
            b"=\n" * (at in breaks) + (bytes([byte]) if byte < 128 else b"=%02X" % byte)
            for at, byte in enumerate(text.encode())
        )
        return (head + b"\n\n" + body + b"\n").replace(b"\n", line_end)

    assert answer(broken(SUBJECT), broken(CONTRL)) == (True, [NAME])


@given(st.integers(3, 200), st.text("AB 09:=#&-", max_size=30), st.sampled_from("'~|"))
def test_a_plain_file_is_never_taken_for_a_wrapper(width, value, terminator):
    text = SUBJECT.replace("P1", value).replace("'", terminator)
    data = sent("\r\n".join(records(text, width)))
    document = opened(data)
    assert (document.source.data, document.origin) == (data, None)


@given(st.sampled_from(sorted(ALL_FORMS)), st.data())
def test_a_damaged_wrapper_is_read_or_refused(form, data):
    content = bytearray(ALL_FORMS[form](SUBJECT))
    for _ in range(data.draw(st.integers(1, 6))):
        content[data.draw(st.integers(0, len(content) - 1))] = data.draw(st.integers(0, 255))
    with suppress(InputError):
        assert unpack(bytes(content[: data.draw(st.none() | st.integers(0))]), "file").documents


@pytest.mark.parametrize("value", ["A&amp;B", "M\\u00dcLLER", "M=C3=9CLLER", "#012345", "AB=DE"])
def test_what_looks_like_an_escape_in_a_plain_file_is_data(value):
    document = opened(sent(SUBJECT.replace("P1", value)))
    assert segments_of(document)[2][2] == [[value]]
    assert any("looks like an escape" in note for note in document.notes) == (value[1] in "&\\=")


def test_syslog_leaves_an_order_number_alone():
    document = opened(FORMS["syslog"](SUBJECT.replace("P1", "#012345")))
    assert segments_of(document)[2][2] == [["#012345"]]


@pytest.mark.parametrize("broken", ["bgm+220+P1+9'", "BGM'", "BGM+220+P1+9"])
def test_a_log_keeps_a_broken_segment(broken):
    def split(text):
        return [broken if each.startswith("BGM") else each for each in lines(text)]

    document = opened(each_line("09:05:{:02} INFO {}\n", split)(SUBJECT))
    assert segments_of(document) == segments_of(read("\n".join(split(SUBJECT))))


def test_a_log_may_change_its_form_after_a_long_line():
    long = SUBJECT.replace("UNS", "FTX+AAI+++TEXT'" * 2000 + "UNS")
    document = opened(sent(f"09:00 sent {long}\n") + FORMS["timestamps"](CONTRL))
    assert segments_of(document) == segments_of(read(long + CONTRL))


LOG_LINES = {
    "plain": str,
    "JSON": lambda text: json.dumps({"edi": text}),
    "JSON in JSON": lambda text: json.dumps({"body": json.dumps({"edi": text})}),
    "XML": lambda text: f"<edi>{html.escape(text)}</edi>",
    "base64": lambda text: b64(sent(text)),
}


@pytest.mark.parametrize("first", LOG_LINES)
@pytest.mark.parametrize("second", LOG_LINES)
def test_each_interchange_of_a_log_is_decoded_by_its_own_form_and_only_once(first, second):
    texts = [SUBJECT.replace("P1", "A\\new").replace("R1", each) for each in ("R1", "R2")]
    log = f"09:05 got {LOG_LINES[first](texts[0])}\n09:06 got {LOG_LINES[second](texts[1])}\n"
    found = [each for one in unpack(log.encode(), "log").documents for each in segments_of(one)]
    assert sorted(found) == sorted(segments_of(read("".join(texts))))


def test_a_log_may_start_with_json():
    document = opened(f"{json.dumps({'edi': SUBJECT})}\n09:06 got {CONTRL}".encode())
    assert segments_of(document) == segments_of(read(SUBJECT + CONTRL))


def test_base64_inside_an_interchange_is_data():
    text = SUBJECT.replace("+P1", "+P " + b64(gzip.compress(sent(CONTRL))).replace("+", "A"))
    assert segments_of(opened(sent(f"09:05 sent {text}"))) == segments_of(read(text))


@pytest.mark.parametrize("width", range(66, 79, 2))
@pytest.mark.parametrize("wrap", [mail, outlook, str])
@pytest.mark.parametrize("quote", ["", "> "])
def test_a_mail_wrapped_at_its_blanks_keeps_them(width, wrap, quote):
    wrapped = textwrap.wrap(SUBJECT, width, break_long_words=False)
    document = opened(wrap("Hello,\n\n" + "".join(f"{quote}{each}\n" for each in wrapped)))
    assert segments_of(document) == segments_of(read(SUBJECT))
    assert "open the file that was sent" in document.notes[0]


def test_records_in_a_mail_gain_no_blanks():
    for width in range(10, 200):
        document = opened("\n".join(records(SUBJECT, width)))
        assert segments_of(document) == segments_of(read(SUBJECT)), width


def test_a_word_that_is_longer_than_a_line_gains_no_blank():
    text = SUBJECT.replace("+P1", "+" + "ABCDEFGHI:" * 8)
    cut = [piece for line in lines(text) for piece in records(line, 76)]
    assert segments_of(opened(mail("\n".join(cut)))) == segments_of(read(text))


def test_only_a_true_repeat_in_a_text_is_left_out():
    assert len(opened(sent(SUBJECT * 2)).interchanges) == 2
    corrected = SUBJECT.replace("NORD &", "NORD&")
    assert len(opened(mail(f"{corrected}\n\n{SUBJECT}")).interchanges) == 2
    documents = unpack(mail(f"{CONTRL}\n\n{SUBJECT}", {"c": sent(CONTRL)}), "m").documents
    held = {each.member: each.message_types() for each in documents}
    assert held == {"text": ["ORDERS"], "c": ["CONTRL"]}


def test_an_attachment_keeps_its_bytes_and_so_its_conflict():
    assert "the bytes are UTF-8" in opened(mail("", {"a": SUBJECT.encode()})).notes[0]


@pytest.mark.parametrize("wrap", [lambda text: mail(text, cte="8bit"), FORMS["CDATA"]])
def test_offsets_count_in_the_file_where_nothing_was_decoded(wrap):
    data = wrap(SUBJECT)
    document = opened(data)
    start, end = document.saved_span(document.interchanges[0].trailer.span)
    assert data[start:end].startswith(b"UNZ+1+R1")


def test_a_pasted_mail_is_not_decoded_twice():
    source = mail(SUBJECT, cte="8bit", charset="iso-8859-1").decode("latin-1")
    assert segments_of(opened(source)) == segments_of(read(SUBJECT))


def test_quoted_segments_make_no_notes():
    assert opened("Hello,\n\nwe get\n  UCS+5'\n  UCD+39+5:1'\nfor it.\nRegards").notes == []


def receipt(disposition):
    fields = f"Original-Message-ID: <7@acme>\r\nDisposition: automatic-action/MDN; {disposition}"
    return signed(b"Content-Type: message/disposition-notification\r\n\r\n" + fields.encode())


def dump(data, layout):
    rows = enumerate(records(data, 16))
    return "".join(
        layout.format(16 * n, row.hex(" "), row.hex(" ", -2), re.sub("[^ -~]", ".", row.decode()))
        for n, row in rows
    ).encode()


DUMPS = ["{0:08x}: {2:40} {3}\n", "{0:08x}  {1:48} |{3}|\n", "09:05:01 DEBUG {0:04}  {1:48} {3}\n"]
X12 = b"ISA*00*          *00*~GS*FA*A*B~ST*997*0001~AK1*PO*1~"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (with_password(zipped({"a.edi": CONTRL})), "a.edi in file is protected by a password"),
        (zipped({"a.edi": CONTRL}, zipfile.ZIP_LZMA), "unusual method"),
        (zipped({"a.edi": CONTRL})[:-30], "cut off"),
        (gzip.compress(sent(CONTRL))[:-30], "cut off"),
        (outlook(CONTRL)[:600], "Office"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": CONTRL}), "Office document"),
        (zipped({}), "file holds no EDIFACT"),
        (as2(smime("0703", b"secret"), "application/pkcs7-mime"), "encrypted"),
        (as2(b"?", "application/pkcs7-mime; smime-type=enveloped-data"), "encrypted"),
        (mail("-----BEGIN PGP MESSAGE-----\n\nabc"), "encrypted with PGP"),
        (receipt("processed"), "AS2 receipt.*“processed” for message <7@acme>.*does not mean"),
        (receipt("processed/error: decryption-failed"), "decryption-failed.*transfer failed"),
        (receipt("processed/error: unexpected; no agreement"), "unexpected.*transfer failed"),
        (receipt("Failed/Failure: unsupported format"), "transfer failed"),
        (receipt("processed\r\nError: no route"), "no route.*transfer failed"),
        (receipt("processed/warning: duplicate-document"), "duplicate.*no plain success"),
        (receipt("pending"), "no plain success"),
        (b"<a><S_UNB><D_0001>UNOC</D_0001></S_UNB><S_UNH/></a>", "converter's"),
        (b"<a><UNA>UNA:+.? '</UNA><UNB><e>UNOC</e></UNB></a>", "converter's"),
        (b'[{"tag": "UNB", "elements": [["UNOC", "3"]]}]', "converter's"),
        (mail('Hello,\n\n{"UNH": {"type": "CONTRL"}}'), "converter's"),
        *((dump(sent(CONTRL), each), "written in hex") for each in DUMPS),
        (dump(b"Content-Type: a/b\r\n\r\n" + sent(CONTRL), DUMPS[0]), "written in hex"),
        (b"id,body\n7,0x" + sent(CONTRL).hex().encode(), "written in hex"),
        (mail(uuencoded(sent(CONTRL))[:-40]), "a.edi in file is uuencoded"),
        (winmail("a", sent(CONTRL))[:-30], "cut off"),
        (with_property(1, 0x1009, 0x102, b"LZFu" * 9), "rich text that is damaged"),
        (X12, "997"),
        (mail("Hello", {"ack": X12}), "^ack in file .*997"),
        (json.dumps({"edi": X12.decode()}).encode(), "997"),
        (mail("Hello", {"scan": b"%PDF-1.4"}), "holds no EDIFACT.*scan in file .* PDF"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_what_cannot_be_read_is_named(data, words):
    with pytest.raises(InputError, match=words):
        unpack(data, "file")


def test_beside_a_readable_file_the_rest_is_named():
    attached = {"a": sent(SUBJECT), "logo": b"GIF89a", "z": with_password(zipped({"c": CONTRL}))}
    problem, others = unpack(mail("Hello", attached | {"r.pdf": b"%PDF"}), "m.eml").notes
    assert problem.startswith("z/c in m.eml is protected by a password")
    assert others == "Not read: logo (a picture) and r.pdf (a PDF document)."


def test_an_empty_attachment_is_named():
    found = unpack(mail("Hello", {"a": sent(CONTRL), "errors.edi": b""}), "m.eml")
    assert found.notes == found.sole().unread == ["Not read: errors.edi (empty)."]


def test_a_dump_beside_segments_is_named_and_not_read():
    found = unpack(f"{CONTRL}\n\nWe got\n{dump(b'UNB+' + CONTRL.encode(), DUMPS[0]).decode()}", "t")
    assert segments_of(found.sole()) == segments_of(read(CONTRL))
    assert "written in hex" in found.notes[0]


def test_winmail_may_name_an_attachment_after_its_data():
    files = {b"a.edi": sent(SUBJECT), b"b.edi": sent(CONTRL)}
    attributes = [
        each
        for name, data in files.items()
        for each in ((2, 0x69002, bytes(14)), (2, 0x6800F, data), (2, 0x18010, name))
    ]
    documents = unpack(tnef(*attributes), "w").documents
    assert {each.member.encode(): each.source.data for each in documents} == files


@pytest.mark.parametrize(
    ("name", "words", "attachments"),
    [
        (
            "MAPI_ATTACH_DATA_OBJ",
            "bodødamene",
            {"VIA_Nytt_1402.doc": 61952, "VIA_Nytt_1402.pdf": 213685, "VIA_Nytt_14021.htm": 68919},
        ),
        ("MAPI_OBJECT", "Price List", {"Untitled_Attachment": 628224}),
        ("body", "BILL OF RIGHTS", {}),
        ("data-before-name", "asdf", {"AUTOEXEC.BAT": 0, "CONFIG.SYS": 0, "boot.ini": 289}),
        ("long-filename", "license", {"allproductsmar2000.dat": 279}),
        ("rtf", "aafgag'alga", {}),
        ("two-files", "", {"AUTHORS": 244, "README": 893}),
        (
            "umlaut",
            "äöü",
            {"TBZ PARIV GmbH.jpg": 44764, "image003.jpg": 1001, "UmlautAnhang-äüö.txt": 14},
        ),
        ("unicode-mapi-attr", "hello world", {"example.dat": 1024}),
    ],
)
def test_what_outlook_really_wrote(name, words, attachments):
    whole = part.Part(reference_file(f"winmail/{name}.tnef").read_bytes())
    body, *others = open_winmail(whole, part.Budget(lambda _share: None))
    assert words in body.data.decode()
    assert {each.names[0]: len(each.data) for each in others} == attachments


def test_each_part_has_a_path_that_leads_back_to_it(write):
    names = ["out/a.edi", "../../out/a.edi", "C:\\a.edi", ".."]
    archive = zipped({n: SUBJECT.replace("R1", f"R{at}") for at, n in enumerate(names)})
    path = write("mail.eml", mail("Hello", {"März.zip": archive}))
    documents = read_contents(path).documents
    assert documents[0].name == documents[0].origin == "März.zip/out/a.edi in mail.eml"
    for number, each in enumerate(documents):
        assert (each.path, path in each.location.parents) == (path, True)
        assert read_again(each, "cp850").interchanges[0].reference == f"R{number}"
    with pytest.raises(InputError, match=r"4 EDIFACT files inside.*a\.edi \(2\)"):
        read_file(path)
    with pytest.raises(InputError, match=r"mail\.eml has no part “b\.edi”"):
        read_file(path / "b.edi")


def nested(wrap, times):
    data = sent(SUBJECT)
    for _ in range(times):
        data = wrap(data)
    return data


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: gzip.compress(bytes(1 << 20)) * 70, "more than 64 MiB"),
        (lambda: zipped({"a": bytes(65 << 20)}), "more than 64 MiB"),
        (lambda: zipped({str(n): gzip.compress(b"%PDF" * (1 << 20), 1) for n in range(17)}), "MiB"),
        (lambda: zipped({str(n): "x" for n in range(2001)}), "more than 2,000 parts"),
        (lambda: b"--a\nContent-Type: text/plain\n\n" * 2001, "more than 2,000 parts"),
        (lambda: nested(gzip.compress, 17), "more than 16 wrappers"),
        (lambda: nested(b"Content-Type: message/rfc822\n\n".__add__, 1500), "16 wrappers"),
    ],
)
def test_too_much_is_refused_in_little_memory(make, words, monkeypatch):
    monkeypatch.setattr(part, "MAX_UNPACKED", 64 << 20)
    monkeypatch.setattr(part, "MAX_PARTS", 2000)
    data = make()
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=words):
            unpack(data, "file")
        assert tracemalloc.get_traced_memory()[1] < 32 << 20
    finally:
        tracemalloc.stop()


def test_entities_are_not_expanded():
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    with pytest.raises(InputError, match="XML"):
        unpack(f'<!DOCTYPE a [<!ENTITY e0 "ha">{entities}]><a>&e12;</a>', "x")


def test_a_plain_file_needs_no_library_for_wrappers():
    code = (
        "import sys, pathlib; from contrl_viewer.edifact.document import read_file;"
        "read_file(pathlib.Path(sys.argv[1])); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code, SAMPLE_SUBJECT], text=True)
    assert not re.findall(
        r"\b(?:email|zipfile|gzip|olefile|xml|html|csv|striprtf|intake\.texts)\b", loaded
    )


@pytest.mark.parametrize(
    ("form", "way"),
    [
        *((each, "") for each in ("attachment", "ZIP", "AS2", "base64 in JSON", "base64 in a log")),
        *((each, "a mail's text") for each in ("HTML mail", "flowed mail", "Outlook text")),
        ("timestamps", "a log"),
        ("JSON", "a JSON string"),
        ("web page", "a web page"),
    ],
)
def test_a_document_knows_what_its_text_passed_through(form, way):
    assert opened(FORMS[form](SUBJECT)).passed_through == way
