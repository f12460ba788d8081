"""Text in the forms in which it reaches a support desk."""

import base64
import binascii
import bz2
import gzip
import html
import io
import json
import lzma
import quopri
import struct
import tarfile
import textwrap
import zipfile
import zlib
from email.message import EmailMessage
from urllib.parse import quote_plus

import compressed_rtf
import msgforge

NAME = "MÜLLER & SÖHNE GROSSHANDEL NORD & CO"  # 36 characters: one too many
VALID = "MÜLLER & SÖHNE GROSSHANDEL NORD"
SUBJECT = (
    "UNA:+.? 'UNB+UNOC:3+ACME:ZZ+BUYER:ZZ+260105:0900+R1'UNH+1+ORDERS:D:96A:UN'BGM+220+P1+9'"
    f"DTM+137:20260105:102'NAD+SU+++{VALID}'NAD+BY+++{NAME}'UNS+S'UNT+7+1'UNZ+1+R1'"
)
CONTRL = (
    "UNA:+.? 'UNB+UNOC:3+BUYER:ZZ+ACME:ZZ+260105:0905+C1'UNH+1+CONTRL:D:3:UN'"
    "UCI+R1+ACME:ZZ+BUYER:ZZ+7'UCM+1+ORDERS:D:96A:UN+4'UCS+5'UCD+39+5:1'UNT+6+1'UNZ+1+C1'"
)
PKCS = "2a864886f70d01"
TIME = "2026-01-05 09:05:{0:02},122"


def sent(text):
    return text.encode("latin-1")


def lines(text):
    return [each + "'" for each in text.split("'")[:-1]]


def records(text, width=50):
    return [text[at : at + width] for at in range(0, len(text), width)]


def message(body, attached=None, **content):
    result = EmailMessage()
    result["From"], result["To"], result["Subject"] = "a@buyer.example", "b@acme.example", "EDI"
    result.set_content(body, **{"cte": "quoted-printable", **content})
    for name, data in (attached or {}).items():
        kind = ("application", "octet-stream") if isinstance(data, bytes) else ()
        result.add_attachment(data, *kind, filename=name)
    return result


def mail(body, attached=None, **content):
    return message(body, attached, **content).as_bytes()


def outlook(body="", attached=None, **more):
    result = msgforge.Message(subject="EDI", text_body=body, **more)
    for name, data in (attached or {}).items():
        result.attach_bytes(name, data)
    return result.as_bytes()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def with_password(archive):
    flags = archive.index(b"PK\x01\x02") + 8
    return archive[:flags] + b"\x01" + archive[flags + 1 :]


def tarred(data):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as archive:
        member = tarfile.TarInfo("out/data")
        member.size = len(data)
        archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()


def smime(kind, content):
    """In BER with open lengths and the content in pieces, as AS2 servers stream it."""
    identifier = bytes.fromhex(PKCS + kind)
    pieces = b"".join(b"\x04\x81" + bytes([len(each)]) + each for each in records(content, 130))
    inner = bytes.fromhex(f"a080 3080 020100 3100 3080 0609{PKCS}0701 a080 2480") + pieces
    return b"\x30\x80\x06" + bytes([len(identifier)]) + identifier + inner + bytes(12)


def as2(content, kind="application/EDIFACT"):
    head = f"POST /as2 HTTP/1.1\r\nAS2-From: BUYER\r\nContent-Type: {kind}\r\n\r\n"
    return head.encode() + content


def chunked(data):
    chunks = b"".join(b"%x\r\n%s\r\n" % (len(each), each) for each in [*records(data, 70), b""])
    return as2(chunks, "application/EDIFACT\r\nTransfer-Encoding: chunked")


def tnef(*attributes):
    """Each is a level, a number and a value."""
    return bytes.fromhex("789f3e22 0100") + b"".join(
        struct.pack("<BII", level, key, len(value)) + value + struct.pack("<H", sum(value) % 65536)
        for level, key, value in attributes
    )


def winmail(name, data):
    return tnef((2, 0x69002, bytes(14)), (2, 0x18010, name.encode() + b"\0"), (2, 0x6800F, data))


def with_property(level, number, kind, value):
    listed = struct.pack("<IHHII", 1, kind, number, 1, len(value)) + value + bytes(-len(value) % 4)
    return tnef((level, 0x69003 if level == 1 else 0x69005, listed))


def rtf(text):
    escaped = "".join(each if each.isascii() else f"\\'{ord(each):02x}" for each in text)
    return b"{\\rtf1\\ansi\\ansicpg1252 Hello,\\par %s\\par}" % escaped.encode()


def uuencoded(data):
    body = "".join(binascii.b2a_uu(each, backtick=True).decode() for each in records(data, 45))
    return f"begin 644 a.edi\n{body}`\nend\n"


def signed(content):
    signature = b"Content-Type: application/pkcs7-signature\r\n\r\n\x30\x80"
    return b"--=_Part_1\r\n%s\r\n--=_Part_1\r\n%s\r\n--=_Part_1--\r\n" % (content, signature)


def with_alternative(text):
    result = message("\n".join(textwrap.wrap(text, 30, break_long_words=False)))
    page = textwrap.fill(html.escape(text), 40, break_long_words=False)
    result.add_alternative(f"<html><style>p{{}}</style><p>Hello,</p><p>{page}<o:p></o:p>", "html")
    return result.as_bytes()


def flowed(text):
    body = text.replace(" ", " \n")
    return mail(body, cte="8bit", params={"format": "flowed"})


def each_line(pattern, split=lines, encoding="latin-1"):
    return lambda text: "".join(
        pattern.format(number, line) for number, line in enumerate(split(text), 5)
    ).encode(encoding)


def b64(data):
    return base64.b64encode(data).decode()


PART = b"Content-Type: application/edifact\r\nContent-Transfer-Encoding: binary\r\n\r\n"
FORMS = {
    "quoted-printable mail": mail,
    "mail with a greeting": lambda text: mail(f"Hello,\n\n{text}\n\nIt's urgent.\nRegards"),
    "mail with a segment a line": lambda text: mail("\n".join(["Hello,", *lines(text), "Bye"])),
    "mail that quotes": lambda text: mail("You wrote:\n> " + "\n> ".join(lines(text))),
    "base64 mail in Latin-1": lambda text: mail(text, cte="base64", charset="iso-8859-1"),
    "mail in a DOS code page": lambda text: mail(text, cte="8bit", charset="cp850"),
    "flowed mail": flowed,
    "attachment": lambda text: mail("See attached.", {"a.dat": sent(text), "l.png": b"\x89PNG"}),
    "attached text": lambda text: mail("See attached.", {"a.txt": text}),
    "HTML mail": lambda text: mail("<br>".join(map(html.escape, lines(text))), subtype="html"),
    "HTML and wrapped text": with_alternative,
    "forwarded mail": lambda text: mail("FYI", {"fw.eml": message("", {"a": sent(text)})}),
    "mailbox": lambda text: b"".join(b"From a@b Mon\n" + mail(each) for each in ("Hi", text)),
    "mail without its headers": lambda text: quopri.encodestring(text.encode()),
    "mail's source after a remark": lambda text: b"Here it is\n\n" + mail(text),
    "Outlook text": lambda text: outlook(f"Hello,\r\n{text}\r\nRegards"),
    "Outlook HTML": lambda text: outlook(html_body=f"<p>{html.escape(text)}</p>"),
    "Outlook attachment": lambda text: outlook("See attached.", {"a.edi": sent(text)}),
    "AS2": lambda text: as2(sent(text)),
    "AS2 in chunks": lambda text: chunked(sent(text)),
    "AS2 whose chunks are joined": lambda text: as2(
        sent(text), "a/b\r\nTransfer-Encoding: chunked"
    ),
    "AS2 in a log": lambda text: b"09:05 got\n" + FORMS["attachment"](text) + b"09:06 done\n",
    "winmail.dat": lambda text: mail("", {"winmail.dat": winmail("a.gz", FORMS["gzip"](text))}),
    "winmail.dat with a property": lambda text: with_property(2, 0x3701, 0x102, sent(text)),
    "winmail.dat forwarded": lambda text: with_property(
        2, 0x3701, 0xD, bytes(16) + winmail("a", sent(text))
    ),
    "winmail.dat text": lambda text: tnef((1, 0x2800C, sent(f"Hello,\r\n{text}\0"))),
    "winmail.dat HTML": lambda text: with_property(1, 0x1013, 0x102, sent(html.escape(text))),
    "winmail.dat rich text": lambda text: with_property(
        1, 0x1009, 0x102, compressed_rtf.compress(rtf(text))
    ),
    "RTF": rtf,
    "uuencoded": lambda text: mail(f"Attached.\n\n{uuencoded(sent(text))}\nRegards"),
    "hex": lambda text: b"0x" + sent(text).hex().upper().encode(),
    "hex in lines": lambda text: "\n".join(records(sent(text).hex(" "), 48)).encode(),
    "hex in JSON": lambda text: json.dumps({"body": "\\x" + sent(text).hex()}).encode(),
    "gzip with a line end": lambda text: gzip.compress(sent(text)) + b"\r\n",
    "ZIP of .NET": lambda text: zipped({"a.edi": sent(text), "[Content_Types].xml": "<Types/>"}),
    "untidy transfer encoding": lambda text: mail(text, cte="base64").replace(b"64\n", b"64 \n", 1),
    "quoted and attached": lambda text: mail("\n> ".join(["Hi", *lines(text)]), {"a": sent(text)}),
    "HTML with links and hyphens": lambda text: mail(
        html.escape(text).replace("BUYER", '<a title="a>b">BU&shy;YER</a>'), subtype="html"
    ),
    "long log with a mark": lambda text: (
        "09:00 idle\n" * 7000 + FORMS["timestamps"](text).decode("latin-1")
    ).encode("utf-8-sig"),
    "signed AS2 body": lambda text: signed(PART + sent(text)),
    "compressed AS2": lambda text: as2(
        smime("09100109", zlib.compress(PART + sent(text))), "application/pkcs7-mime"
    ),
    "signed S/MIME": lambda text: smime("0702", PART + sent(text)),
    "gzip": lambda text: gzip.compress(sent(text)),
    "bzip2": lambda text: bz2.compress(sent(text)),
    "xz": lambda text: lzma.compress(sent(text)),
    "tar": lambda text: tarred(sent(text)),
    "ZIP": lambda text: zipped({"readme": b"Monday's run", "data": sent(text)}),
    "nested": lambda text: mail(
        "", {"a.zip": zipped({"b.zip": zipped({"c": FORMS["gzip"](text)})})}
    ),
    "base64": lambda text: base64.encodebytes(sent(text)),
    "base64 for a URL": lambda text: base64.urlsafe_b64encode(sent(text)).rstrip(b"="),
    "base64 in a log": lambda text: f"09:05 INFO got {b64(sent(text))} ok\n".encode(),
    "JSON": lambda text: json.dumps({"id": 7, "payload": "\r\n".join(lines(text))}).encode(),
    "JSON in UTF-16": lambda text: json.dumps({"a": text}, ensure_ascii=False).encode("utf-16"),
    "JSON with a mark": lambda text: json.dumps([{"a": text}]).encode("utf-8-sig"),
    "JSON string": lambda text: json.dumps(text).encode(),
    "JSON in JSON": lambda text: json.dumps({"body": json.dumps({"edi": text})}).encode(),
    "JSON list of segments": lambda text: json.dumps({"edi": lines(text), "by": "x"}).encode(),
    "JSON lines": lambda text: "\n".join(
        json.dumps({"level": "INFO", "message": each}) for each in ["start", *lines(text), "done"]
    ).encode(),
    "base64 in JSON": lambda text: json.dumps({"data": b64(FORMS["gzip"](text))}).encode(),
    "XML": lambda text: f"<Message><Body>{html.escape(text)}</Body></Message>".encode(),
    "XML in Latin-1": lambda text: sent(
        f'<?xml version="1.0" encoding="ISO-8859-1"?><a edi="{html.escape(text)}"/>'
    ),
    "CDATA": lambda text: f"<s:Body><edi><![CDATA[{text}]]></edi></s:Body>".encode(),
    "XML list of segments": lambda text: (
        b"<a>%s</a>" % each_line('<s n="{}">{}</s>\n', encoding="utf-8")(text.replace("&", "&amp;"))
    ),
    "base64 in XML": lambda text: b"<a><b>\n%s</b></a>" % base64.encodebytes(sent(text)),
    "web page": lambda text: sent(
        "<!DOCTYPE html><meta charset=latin1><![if x]><![odd]><table>"
        + "".join(f"<tr><td>{n}<td>{html.escape(s)}" for n, s in enumerate(lines(text)))
    ),
    "timestamps": each_line(TIME + " DEBUG [as2-3] {1}\n"),
    "timestamps in UTF-8": each_line("Jan  5 09:05:{0:02} GMT+1 edi[7]: {1}\r\n", encoding="utf-8"),
    "timestamps in UTF-16": each_line(TIME + " {1}\r\n", encoding="utf-16"),
    "timestamps in brackets": each_line("[" + TIME + '] "{1}" (thread 3)\n'),
    "line numbers": each_line("{:4}  {}\n"),
    "sequence numbers": each_line("{:06}{}\n"),
    "grep": each_line("out/2026/a.edi:{}:{}\n"),
    "grep without numbers": each_line("a.edi:{1}\n"),
    "log copied from the UNA on": lambda text: FORMS["timestamps"](text).partition(b"] ")[2],
    "syslog": lambda text: ("<134>Jan  5 host edi: " + "#012".join(lines(text)) + "\n").encode(),
    "syslog with returns": lambda text: ("edi: " + "#015#012".join(lines(text))).encode(),
}
# These give the right answer too, but with a note.
NOTED_FORMS = {
    "mail with no-break spaces": lambda text: mail(text.replace(" ", "\xa0")),
    "mail thread": lambda text: mail("\n> ".join([f"{text}\n\nYou wrote:", *lines(text)])),
    "log with a retry": lambda text: f"09:05 sent {text}\n09:06 again {text}\n".encode(),
    "copied mail": lambda text: f"From: Jo\nTo: EDI\nSubject: x\nData: {text}\n".encode(),
    "numbered records": each_line("{:4}  {}\n", records),
    "timestamped records": each_line(TIME + " INFO {1}\n", records),
    "quoted records": each_line("> {1}\n", records),
    "records in syslog": lambda text: ("edi: " + "#012".join(records(text, 40))).encode(),
    "records in JSON": lambda text: json.dumps({"lines": records(text)}).encode(),
    "log with other lines": each_line(TIME + " DEBUG {1}\n" + TIME + " INFO pool is 'idle'\n"),
    "JSON in a log": lambda text: f"09:05 POST {json.dumps({'edi': text})} 200\n".encode(),
    "XML in a log": lambda text: f"09:05 got <edi>{html.escape(text, False)}</edi>\n".encode(),
    "Python's bytes in a log": lambda text: f"09:05 got {sent(text)!r}\n".encode(),
    "escaped terminators": lambda text: html.escape(text).encode(),
    "escaped by .NET": lambda text: json.dumps(text)[1:-1].replace("+", "\\u002B").encode(),
    "form data": lambda text: f"edi={quote_plus(text)}".encode(),
}
