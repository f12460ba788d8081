"""Reading a file or pasted text as far as it can be read, in whatever wrapper it came."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from contrl_viewer.edifact.characters import ServiceCharacters
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.reading import foreign, locations
from contrl_viewer.edifact.reading.interchanges import read_interchanges, texts_around
from contrl_viewer.edifact.reading.oddities import note_oddities
from contrl_viewer.edifact.reading.opening import Opening
from contrl_viewer.edifact.reading.repeats import repeats
from contrl_viewer.edifact.reading.source import Source, open_source
from contrl_viewer.edifact.tokenizer import Span, Tokenizer
from contrl_viewer.errors import InputError, cause_of
from contrl_viewer.intake.part import LimitPassed, Part, Via, text_of
from contrl_viewer.intake.signs import HEAD
from contrl_viewer.intake.text.escapes import suspected
from contrl_viewer.intake.unwrap import unwrap
from contrl_viewer.progress import Progress, stage, unwatched
from contrl_viewer.wording import Notes, listed, sentences, shortened

_SPELLED_OUT, _LISTED = 6, 20  # of the parts that were not read
_LONGEST_TEXT = 4 << 20  # bytes
_NEAR = 1 << 20
_SEARCHED_FOR_ESCAPES = 100  # interchanges


@dataclass(frozen=True, eq=False)
class Document:
    """Offsets everywhere are into `source.data`; `saved_span` maps them to the file as saved."""

    name: str
    source: Source
    interchanges: list[Interchange]
    texts: list[Span]  # what stands before, between and after the interchanges
    notes: list[str]
    path: Path | None = None  # the file on disk, which may be a wrapper
    encoding: str | None = None  # the user's choice
    stamp: tuple[int, int] | None = None  # the file's size and time when it was read
    member: str = ""  # which part of the file it is, such as "run.zip/reply.edi"
    origin: str | None = None  # where in a wrapper it was found; None for a plain file
    shift: int = 0  # where it starts in a wrapper that holds it as it is
    is_prose: bool = False  # it stood in a text, such as a mail's or a log, and is no file itself
    passed_through: str = ""  # such as "a CSV export"; empty if its bytes are as they were sent
    alteration: str = ""  # a sentence on what unwrapping has left out or decoded
    unread: Sequence[str] = ()  # sentences on what else its wrapper holds
    covers: Sequence["Document"] = ()  # the texts in its wrapper, such as a mail's own

    @property
    def is_decoded(self) -> bool:
        """Whether it came as text, so that its bytes here say nothing of those that were sent."""
        return self.source.is_decoded

    @property
    def location(self) -> Path | None:
        """The path that `read_file` finds it by: "mail.eml/reply.edi" for a part of a wrapper."""
        return self.path / self.member if self.path else None

    @property
    def is_text(self) -> bool:
        """Whether it holds no EDIFACT at all. Its one interchange is then empty."""
        return self.interchanges[0].start == len(self.source.data)

    @property
    def is_excerpt(self) -> bool:
        """Whether it is only some segments, as people quote them."""
        return not any(
            (each.header and each.trailer) or any(message.trailer for message in each.messages())
            for each in self.interchanges
        )

    def saved_span(self, span: Span) -> Span:
        return Span(*(self.shift + self.source.saved_offset(offset) for offset in span))

    def interchange_near(self, offset: int) -> Interchange:
        """The last one that starts at or before the byte, or else the first."""
        index = bisect_right(self.interchanges, offset, key=lambda each: each.start) - 1
        return self.interchanges[max(index, 0)]

    def interchange_at(self, offset: int) -> Interchange | None:
        found = self.interchange_near(offset)
        return found if found.start <= offset < found.stop else None

    def message_types(self) -> list[str]:
        types = (kind for each in self.interchanges for kind in dict.fromkeys(each.types))
        return list(dict.fromkeys(filter(None, types)))


@dataclass(frozen=True)
class Contents:
    """All the EDIFACT in one file: at least one document, unless texts were asked for too."""

    documents: list[Document]
    problems: list[str] = field(default_factory=list)  # parts that may matter and cannot be read
    unread: list[str] = field(default_factory=list)  # the others, such as "a.pdf (a PDF document)"
    texts: list[Document] = field(default_factory=list)  # without EDIFACT; they may be answers
    refusal: str = ""  # why there is no document, if there are only texts

    @property
    def notes(self) -> list[str]:
        """All that was not read, in sentences."""
        unread = f"Not read: {listed(self.unread, limit=_LISTED)}."
        return [*self.problems, unread] if self.unread else self.problems

    def sole(self) -> Document:
        """Quoted segments yield to a whole file."""
        first, *others = [each for each in self.documents if not each.is_excerpt] or self.documents
        if others:
            choices = listed([f"“{each.location}”" for each in (first, *others)], "or", limit=20)
            raise InputError(
                f"There are {len(others) + 1:,} EDIFACT files inside. Name one: {choices}."
            )
        return replace(first, notes=first.notes + self.notes)


def stamp_of(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def read_contents(
    location: Path,
    encoding: str | None = None,
    progress: Progress = unwatched,
    *,
    or_texts: bool = False,
) -> Contents:
    path, member = locations.split_location(location)
    name, stamp = locations.name_of(path), stamp_of(path)
    try:
        found = unpack(locations.load(path), name, encoding, progress, member, or_texts=or_texts)
    except OSError as error:
        raise InputError(f"{name} could not be read: {cause_of(error)}.") from error
    except MemoryError as error:
        raise InputError(f"{name} does not fit into this computer's free memory.") from error
    documents, texts = (
        [replace(each, path=path, stamp=stamp) for each in some]
        for some in (found.documents, found.texts)
    )
    return replace(found, documents=documents, texts=texts)


def read_file(path: Path, encoding: str | None = None, progress: Progress = unwatched) -> Document:
    """The one document that is at this location."""
    return read_contents(path, encoding, progress).sole()


def read_words(path: Path, encoding: str | None = None, progress: Progress = unwatched) -> Document:
    """A file, or a part of one, that held no EDIFACT when it was last read."""
    found = read_contents(path, encoding, progress, or_texts=True)
    return found.texts[0] if found.texts else found.sole()


def read_again(
    document: Document, encoding: str | None, progress: Progress = unwatched
) -> Document:
    """The same file, or the same part of it, as it is now. Pasted text stays as it is."""
    read = read_words if document.is_text else read_file
    return read(document.location, encoding, progress) if document.location else document


def read_text(text: str, name: str, progress: Progress = unwatched) -> Document:
    """Text that is decoded already, so that what its UNB declares says nothing of its bytes."""
    part = Part(text.encode(errors="replace"), is_decoded=True, via=Via.PASTE)
    return _read(part, name, None, progress)


def read_bytes(
    saved: bytes,
    name: str,
    encoding: str | None = None,
    progress: Progress = unwatched,
) -> Document:
    """The bytes as they are, with nothing unwrapped."""
    return _read(Part(saved), name, encoding, progress)


def unpack(
    content: bytes | str,
    name: str,
    encoding: str | None = None,
    progress: Progress = unwatched,
    wanted: str = "",
    *,
    or_texts: bool = False,
) -> Contents:
    """The documents in a file's bytes or in pasted text; with `wanted`, only that member."""
    is_text = isinstance(content, str)
    data = content.encode(errors="replace") if isinstance(content, str) else content
    whole = (
        Part(data, is_decoded=True, is_letter=True).through(Via.PASTE) if is_text else Part(data)
    )
    members, done = locations.Members(), 0.0
    documents: list[Document] = []
    errors: list[InputError] = []
    unread: list[str] = []
    texts: list[Document] = []
    try:
        # How many parts will follow is not known, so each takes a share of what is left.
        for part in unwrap(whole, lambda _share: progress(done)):
            member = members.add(part.names)
            if wanted and not locations.is_meant(member, wanted):
                continue
            share = stage(progress, done, done := done + (1 - done) * (0.2 if member else 1))
            try:
                documents.append(_read_member(part, whole, member, name, encoding, share))
            except InputError as error:
                errors.append(error.with_traceback(None))  # which would keep the part's bytes
                if or_texts and isinstance(error, foreign.Unrelated) and _is_text(part):
                    texts.append(_text_document(part, member, name))
                is_body = part.via == Via.MAIL  # a greeting needs no mention
                if isinstance(error, foreign.Unrelated) and not is_body:
                    unread.append(f"{member or name} ({error.kind})")
    except LimitPassed as limit:
        raise InputError(f"{name} {limit}, which is the limit. Take out what you need.") from None
    if documents[1:]:
        documents = _each_once([each for each in documents if each.member == wanted] or documents)
    problems = [str(each) for each in errors if not isinstance(each, foreign.Unrelated)]
    if documents:
        found = Contents(documents, _first_few(problems), unread, texts)
        if not ((notes := found.notes) or texts):
            return found
        return replace(
            found, documents=[replace(each, unread=notes, covers=texts) for each in documents]
        )
    if wanted and not errors:
        raise InputError(f"{name} has no part “{shortened(wanted, 200)}”.")
    reasons = _first_few(problems or [str(each) for each in errors])
    is_clear = problems or (len(errors) == 1 and reasons[0].startswith(name))
    refusal = sentences("" if is_clear else f"{name} holds no EDIFACT.", *reasons)
    if texts:
        return Contents([], _first_few(problems), unread, texts, refusal)
    raise (InputError if problems else foreign.Unrelated)(refusal)


def _is_text(part: Part) -> bool:
    data = part.data
    is_wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    is_plain = (is_wide or b"\0" not in data[:HEAD]) and not foreign.container_refusal("", data)
    return is_plain and 0 < len(data.strip()) <= _LONGEST_TEXT


def _text_document(part: Part, member: str, file_name: str) -> Document:
    data = text_of(part.data, "utf-16" * part.data.startswith((b"\xff\xfe", b"\xfe\xff"))).encode(
        errors="replace"
    )
    opening = Opening(len(data), ServiceCharacters(), is_fragment=True)
    empty = Interchange(Tokenizer(data, opening.characters, "utf-8"), opening, len(data))
    name = f"{member} in {file_name}" if member else file_name
    source = Source(data, len(data), "utf-8", is_decoded=True)
    return Document(
        name,
        source,
        [empty],
        [Span(0, len(data))],
        [],
        member=member,
        origin=name if member else None,
        is_prose=True,
    )


def _first_few(reasons: list[str]) -> list[str]:
    reasons = list(dict.fromkeys(reasons))
    if (more := len(reasons) - _SPELLED_OUT) > 1:
        return [*reasons[:_SPELLED_OUT], f"{more:,} more parts were not read either."]
    return reasons


def _each_once(documents: list[Document]) -> list[Document]:
    """A mail thread often carries one file several times, attached and quoted."""
    files_first = sorted(documents, key=lambda each: each.is_prose)
    distinct = {each.source.data: each for each in reversed(files_first)}
    documents = [each for each in documents if distinct[each.source.data] is each]
    if not files_first[-1].is_prose:
        return documents
    repeated = set(repeats([one for each in files_first for one in each.interchanges]))
    found = []
    for document in documents:
        if not document.is_prose:
            found.append(document)
        elif kept := [each for each in document.interchanges if each not in repeated]:
            texts = list(texts_around(kept, document.source.data, Notes()))
            found.append(replace(document, interchanges=kept, texts=texts))
    return found


def _read_member(
    part: Part, whole: Part, member: str, file_name: str, encoding: str | None, progress: Progress
) -> Document:
    name = f"{member} in {file_name}" if member else file_name
    if part.problem:
        raise InputError(f"{name} {part.problem}.")
    document = _read(part, name, encoding, progress)
    if part is whole:
        return document
    origin = name if member else f"{part.wrapper} data in {file_name}"
    # Where nothing had to be decoded, offsets count in the file. No editor shows an archive.
    is_text_file = b"\0" not in whole.data[:HEAD]
    shift = whole.data.find(part.data, 0, len(part.data) + _NEAR) if is_text_file else 0
    return replace(document, member=member, origin=origin, shift=max(shift, 0))


def _read(part: Part, name: str, encoding: str | None, progress: Progress) -> Document:
    if refusal := foreign.container_refusal(name, part.data):
        raise refusal
    notes = Notes()
    notes.extend(filter(None, [part.note]))
    if encoding:
        notes.add(
            f"It came as text, so it was not read as {encoding}."
            if part.is_decoded
            else f"The file was read as {encoding}, as you chose."
        )
    codec = "utf-8" if part.is_decoded else encoding
    source = open_source(part.data, codec, notes, stage(progress, 0, 0.1))
    source = replace(source, is_decoded=True) if part.is_decoded else source
    interchanges = read_interchanges(source, name, stage(progress, 0.1, 1))
    if part.is_prose and (repeated := dict.fromkeys(repeats(interchanges))):
        interchanges = [each for each in interchanges if each not in repeated]
        for each in repeated:
            text = f"Interchange {shortened(each.reference)} stands there more than once"
            notes.add(f"{text}, and was read once.", "repeat")
    is_prose = part.is_prose or interchanges[0].opening.is_fragment
    texts = list(texts_around(interchanges, source.data, Notes() if is_prose else notes))
    for interchange in interchanges:
        progress(1)
        note_oddities(interchange, notes, is_prose=part.is_prose)
    heads = (source.data[each.start : min(each.stop, each.start + HEAD)] for each in interchanges)
    escapes = (suspected(each.decode("latin-1")) for each in islice(heads, _SEARCHED_FOR_ESCAPES))
    if escape := next(filter(None, escapes), None):
        notes.add(
            f"“{escape[0][:8]}” looks like an escape from a log or an export, but was read as "
            "data. If the file was not sent like this, open the original."
        )
    document = Document(name, source, interchanges, texts, notes.all(), None, encoding)
    if not (part.is_prose or part.via):
        return document
    return replace(
        document, is_prose=part.is_prose, passed_through=str(part.via or ""), alteration=part.note
    )
