"""Mails, mailboxes and AS2 bodies: their texts, attachments and forwarded mails."""

import re
from collections.abc import Iterator
from email.errors import MessageError
from email.header import decode_header
from email.message import Message
from email.parser import BytesParser

from contrl_viewer.intake import signs
from contrl_viewer.intake.part import (
    ENCRYPTED,
    MAX_DEPTH,
    MAX_MAIL,
    Budget,
    LimitPassed,
    Part,
    Via,
    decoded,
    text_of,
)
from contrl_viewer.intake.receipts import receipt_summary
from contrl_viewer.intake.web_page import page_text

# Programs put these on any attached text, so they say nothing of its bytes.
_DEFAULT_CHARSETS = ("us-ascii", "iso-8859-1", "windows-1252")


def open_mail(part: Part, budget: Budget) -> Iterator[Part]:
    if len(part.data) > MAX_MAIL:
        raise LimitPassed(f"holds a mail of more than {MAX_MAIL >> 20} MiB")

    def counted_message() -> Message:
        budget.spend(parts=1)
        return Message()

    data = part.data.lstrip()
    mails = re.split(rb"\n(?=From \S+ .*\n[\w-]+:)", data) if data[:5] == b"From " else [data]
    for number, mail in enumerate(mails, 1):
        holder = part.inner(b"", f"mail {number}") if mails[1:] else part
        try:
            message = BytesParser(counted_message).parsebytes(_with_headers(mail))
            yield from _parts(message, holder, is_pasted=part.is_decoded)
        except RecursionError:
            raise LimitPassed(f"has more than {MAX_DEPTH} wrappers inside one another") from None


def _with_headers(mail: bytes) -> bytes:
    """As the parser wants it: no line of HTTP in front, and an empty line after the headers."""
    if boundary := re.match(rb"--(\S+)", mail):
        return b'Content-Type: multipart/mixed; boundary="%s"\n\n%s' % (boundary[1], mail)
    if not (headers := re.match(signs.MAIL_HEADERS, mail)):
        return mail
    body = re.sub(rb"\A[ \t]*\r?\n", b"", mail[headers.end() :], count=1)
    if re.search(rb"(?im)^transfer-encoding: *chunked", headers[0]):
        body = _unchunked(body) or body
    return re.sub(rb"\A(?:POST |PUT |HTTP/).*\n", b"", headers[0]) + b"\n" + body


def _unchunked(body: bytes) -> bytes | None:
    """RFC 9112, 7.1. None if the program that saved it has joined the chunks already."""
    size_line = re.compile(rb"([0-9A-Fa-f]{1,8})(?:;.*)?\r?\n")
    chunks, position, length = [], 0, len(body.rstrip())
    while size := size_line.match(body, position):
        end = size.end() + int(size[1], 16)
        chunks.append(body[size.end() : end])
        if end == size.end() or end >= length:
            return b"".join(chunks)
        position = end + 1 + body.startswith(b"\r", end)
    return None


def _parts(message: Message, holder: Part, *, is_pasted: bool) -> Iterator[Part]:
    kind, name = message.get_content_type(), _file_name(message)
    payload = message.get_payload() if message.is_multipart() else []
    children = [each for each in payload if isinstance(each, Message)]
    if re.search(r"(?i)/|processed|failed", str(message.get("Disposition", ""))):
        yield holder.refused(receipt_summary(message))
    elif (
        kind == "multipart/encrypted" or "enveloped" in str(message.get_param("smime-type")).lower()
    ):
        yield holder.refused(ENCRYPTED)
    elif kind == "multipart/alternative":
        # The last is the most faithful: plain text has often been wrapped at its blanks.
        versions = [list(_parts(each, holder, is_pasted=is_pasted)) for each in children[::-1]]
        with_edi = (each for each in versions if any(signs.has_edi(part.data) for part in each))
        with_text = (each for each in versions if any(part.data.strip() for part in each))
        chosen = next(with_edi, None) or next(with_text, [])
        yield from chosen
        # One version may carry attachments of its own.
        others = (part for each in versions if each is not chosen for part in each)
        yield from (part for part in others if part.via != Via.MAIL)
    elif children:
        if kind == "message/rfc822":
            holder = holder.inner(b"", name or "forwarded mail")
        for child in children:
            yield from _parts(child, holder, is_pasted=is_pasted)
    elif not kind.endswith("-signature"):
        yield _content(message, holder, name, is_pasted=is_pasted)


def _content(message: Message, holder: Part, name: str, *, is_pasted: bool) -> Part:
    # The library decodes nothing if as much as a blank follows the encoding's name.
    transfer = str(message.get("Content-Transfer-Encoding", "")).lower().strip('\t\r\n ";')
    del message["Content-Transfer-Encoding"]
    message["Content-Transfer-Encoding"] = transfer
    data = message.get_payload(decode=True)
    assert isinstance(data, bytes)
    charset = message.get_content_charset("")
    is_as_pasted = is_pasted and transfer not in ("base64", "quoted-printable")
    if is_as_pasted:
        charset = "utf-8"
    is_text = message.get_content_maintype() == "text"
    is_body = is_text and not name and message.get_content_disposition() != "attachment"
    name = name or "attachment"
    if message.get_content_type() == "text/html":
        page = page_text(data, charset)
        return holder.body(page) if is_body else holder.inner(page, name).through(Via.PAGE)
    if is_flowed := str(message.get_param("format")).lower() == "flowed":
        data = _unflowed(data, deletes_blank=str(message.get_param("delsp")).lower() == "yes")
    is_stated = is_as_pasted or is_body or (is_text and charset not in _DEFAULT_CHARSETS)
    text = decoded(data, charset) if is_stated else None
    if is_body:
        return holder.body(text or data, is_letter=not is_flowed)
    return holder.inner(text or data, name)


def _unflowed(data: bytes, *, deletes_blank: bool) -> bytes:
    """RFC 3676: a line that ends in a blank goes on in the next, after its quote marks."""
    unstuffed = re.sub(rb"(?m)^>* ?", b"", data)
    return re.sub(rb" \r?\n", b"" if deletes_blank else b" ", unstuffed)


def _file_name(message: Message) -> str:
    name = message.get_filename("")
    try:
        pieces = decode_header(name)
    except MessageError:
        return name
    return "".join(
        each if isinstance(each, str) else text_of(each, charset or "") for each, charset in pieces
    )
