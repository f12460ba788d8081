"""Taking off wrapper after wrapper, each known by its content."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from contrl_viewer.intake import signs
from contrl_viewer.intake.part import MAX_DEPTH, Budget, LimitPassed, Part, Via
from contrl_viewer.progress import Progress

_UTF8_MARK, _UTF16_MARKS = b"\xef\xbb\xbf", (b"\xff\xfe", b"\xfe\xff")


def unwrap(whole: Part, progress: Progress) -> Iterator[Part]:
    """The innermost parts, or `whole` itself if it is no wrapper. Raises `LimitPassed`."""
    return _unwrap(whole, Budget(progress), 0)


def is_wrapped(head: bytes) -> bool:
    """Whether data that starts so may hold text that a search of its bytes would miss."""
    part = _narrowed(Part(head[: signs.HEAD]))
    return bool(signs.wrapper_of(part.data) or _open_text(part))


def _unwrap(part: Part, budget: Budget, depth: int) -> Iterator[Part]:
    if depth > MAX_DEPTH:
        raise LimitPassed(f"has more than {MAX_DEPTH} wrappers inside one another")
    has_mark = part.data.startswith((_UTF8_MARK, *_UTF16_MARKS))
    # Decided on its start, so that a large plain file is not copied.
    is_plain = has_mark and not is_wrapped(part.data) and _starts_plainly(part.data)
    inside = None if is_plain else _open(_narrowed(part), budget)
    if inside is None:
        yield part
        return
    for each in inside:
        yield from _unwrap(each, budget, depth + 1)


def _starts_plainly(data: bytes) -> bool:
    return signs.starts_plainly(_narrowed(Part(data[:32])).data)


def _narrowed(part: Part) -> Part:
    if part.data.startswith(_UTF16_MARKS):
        return part.inner(part.data.decode("utf-16", "replace"), is_prose=part.is_prose)
    has_mark = part.data.startswith(_UTF8_MARK)
    return replace(part, data=part.data.removeprefix(_UTF8_MARK)) if has_mark else part


def _open(part: Part, budget: Budget) -> Iterable[Part] | None:
    if kind := signs.wrapper_of(part.data[: signs.HEAD]):
        inside = _open_as(kind, replace(part, wrapper=kind), budget)
        if inside is not None:
            return inside
    inside = _open_text(part)
    budget.spend(parts=len(inside[1:]))
    return inside or None


def _open_text(part: Part) -> list[Part]:
    is_plain_file = not part.is_prose and signs.is_evidently_plain(part.data)
    if is_plain_file or part.data.startswith(signs.EBCDIC_START):
        return []
    from contrl_viewer.intake.text.layers import open_text

    return open_text(part)


def _open_as(kind: str, part: Part, budget: Budget) -> Iterable[Part] | None:
    """None if it is not that after all. The libraries for these are slow to import."""
    if kind == "base64":
        return [part.inner(signs.from_base64(part.data))]
    if kind == "hex":
        content = signs.from_hex(part.data)
        return None if content is None else [part.inner(content)]
    if kind == "mail":
        from contrl_viewer.intake.mail import open_mail

        return open_mail(part, budget)
    if kind == "Outlook":
        from contrl_viewer.intake.outlook.msg import open_msg

        return open_msg(part, budget)
    if kind == "TNEF":
        from contrl_viewer.intake.outlook.winmail import open_winmail

        return open_winmail(part, budget)
    if kind == "RTF":
        from contrl_viewer.intake.rich_text import rich_text

        text = rich_text(part.data)
        return None if text is None else [part.inner(text).through(Via.DOCUMENT)]
    if kind == "HTML":
        from contrl_viewer.intake.web_page import page_text

        return [part.inner(page_text(part.data, "utf-8" * part.is_decoded)).through(Via.PAGE)]
    if kind in ("XML", "JSON"):
        from contrl_viewer.intake.payloads import open_json, open_xml

        return (open_xml if kind == "XML" else open_json)(part, budget)
    from contrl_viewer.intake.archives import open_archive

    return open_archive(kind, part, budget)
