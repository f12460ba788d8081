"""Reading the CONTRL messages of a document, however incomplete they are."""

import re
import string
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice, pairwise

from contrl_viewer.contrl.profiles import Profile, detect_profile
from contrl_viewer.contrl.report import UCI, Level, Report, free_texts_in
from contrl_viewer.edifact.characters import any_of
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange, Kind, Message
from contrl_viewer.edifact.segment import SECURITY_TAGS, Segment
from contrl_viewer.edifact.tokenizer import Span, Tokenizer
from contrl_viewer.errors import InputError
from contrl_viewer.progress import Progress, unwatched

CONTRL = "CONTRL"
_LEVELS = {level.value: level for level in Level}
_MOST_STRAYS = 100
_IN_REFERENCES = (string.ascii_letters + string.digits + "-_./").encode()
_TAGS_OF_1991 = ("UCX", "UCR")
_NOT_BODY = SECURITY_TAGS | {"UNH", "UNT", "UNZ"}


@dataclass(eq=False)
class Contrl:
    interchange: Interchange
    message: Message | None  # None for segments quoted without a UNH
    root: Report
    preamble: list[Segment] = field(default_factory=list)  # foreign segments before the UCI
    reports: list[Report] = field(default_factory=list)  # all below the root, in their order
    is_second_in_message: bool = False
    has_strays: bool = False  # its file has reports that stand in no CONTRL message
    is_followed_by_uci: bool = False  # one that cannot be read, and may be a garbled report

    @cached_property
    def identifier(self) -> list[str]:
        return self.message.identifier if self.message else []

    @cached_property
    def profile(self) -> Profile:
        return detect_profile(self.interchange, self.identifier, self.root)

    @cached_property
    def free_texts(self) -> list[str]:
        reports = (each for each in (self.root, *self.reports) if each.extras)
        return free_texts_in(self.preamble) + [
            text for report in reports for text in report.free_texts
        ]


def contrl_share(document: Document) -> float:
    """How much of the document is CONTRL, by messages: 0 for none, 1 for all."""
    contrls = total = 0
    for interchange in document.interchanges:
        contrls += len(_contrl_indexes(interchange)) + _is_fragment(interchange)
        total += interchange.message_count + _is_fragment(interchange)
    return contrls / total if total else 0


def holds_only_contrls(interchange: Interchange) -> bool:
    count = interchange.message_count
    return len(_contrl_indexes(interchange)) == count if count else _is_fragment(interchange)


def _contrl_indexes(interchange: Interchange) -> list[int]:
    types = interchange.types
    spellings = {each for each in set(types) if each.strip().upper() == CONTRL}
    if not spellings and Kind.HEADLESS not in interchange.kinds:
        return []
    return [
        index
        for index, message_type in enumerate(types)
        if message_type in spellings
        or (
            interchange.kinds[index] == Kind.HEADLESS
            and interchange.message(index).segment_at(interchange.starts[index]).tag in _LEVELS
        )
    ]


def _is_fragment(interchange: Interchange) -> bool:
    first = None if interchange.message_count else next(interchange.loose_segments(), None)
    return first is not None and first.tag in _LEVELS


def read_contrls(document: Document, progress: Progress = unwatched) -> list[Contrl]:
    contrls: list[Contrl] = []
    quoted: _Builder | None = None  # a mail may quote one CONTRL in several pieces
    for interchange in document.interchanges:
        if _is_fragment(interchange):
            quoted = quoted or _Builder(contrls, interchange, None, document)
            for run in interchange.loose:
                quoted.read(interchange, run, progress)
        for message in map(interchange.message, _contrl_indexes(interchange)):
            if message.identifier[1:3] == ["1", "912"]:
                raise _layout_of_1991(document)
            builder = _Builder(contrls, interchange, message, document)
            builder.read(interchange, message.extent, progress)
    if contrls and _has_stray_reports(document, contrls):
        for contrl in contrls:
            contrl.has_strays = True
    return contrls


def _has_stray_reports(document: Document, contrls: list[Contrl]) -> bool:
    """Such as after the UNZ, or under a garbled UNH. A mail may quote one that was read."""
    data, element = document.source.data, contrls[0].interchange.characters.element
    read = {
        (each.message or each.interchange).start: (each.message or each.interchange).stop
        for each in contrls
    }
    edges = [0, *chain(*sorted(read.items())), len(data)]
    report = re.compile(rb"UC[IFM](?<![\w+:]...)%s[^\r\n']{1,200}" % re.escape(element))
    quoted = (
        report.finditer(data, *between) for between in zip(edges[::2], edges[1::2], strict=True)
    )
    strays = {match[0] for match in islice(chain(*quoted), _MOST_STRAYS)}
    texts = [contrls[0].interchange.tokenizer.unwrapped(*span) for span in read.items() if strays]
    return any(all(stray.strip() not in text for text in texts) for stray in strays)


def _layout_of_1991(document: Document) -> InputError:
    return InputError(
        f"{document.name} is a CONTRL in the layout of 1991 (version 1, release 912, with UCX and "
        "UCR segments). That layout is not supported; ask the partner for CONTRL D:3 or 4:1."
    )


class _Builder:
    def __init__(
        self,
        contrls: list[Contrl],
        interchange: Interchange,
        message: Message | None,
        document: Document,
    ) -> None:
        self._document = document
        self._contrls = contrls
        self._path = [Report.new(Level.UCI, is_implied=True)]
        self._contrl = Contrl(interchange, message, self._path[0])
        contrls.append(self._contrl)

    def read(self, interchange: Interchange, span: Span, progress: Progress) -> None:
        """A long CONTRL says the same of thousands of messages, so each text is split only once."""
        tokenizer, starts = interchange.tokenizer, interchange.segment_starts(span)
        data, source = tokenizer.data, (tokenizer, span.end)
        # A plain reference, which is all that tells one UCM from the next.
        element = re.escape(tokenizer.characters.element)
        plain = any_of(_IN_REFERENCES.translate(None, tokenizer.characters.special))
        naming = re.compile(rb"UCM%s(%s+)(?=%s)" % (element, plain, element)).match
        known: dict[bytes, Report] = {}
        known_ucms: dict[bytes, Report] = {}  # by what follows the reference
        for count, (start, end) in enumerate(pairwise(chain(starts, [span.end]))):
            if count % 256 == 0:
                progress(start / len(data))
            if same := known.get(text := data[start:end]):
                self._add(same.repeated_at(start))
                continue
            if (named := naming(text)) and (same := known_ucms.get(text[named.end() :])):
                self._add(same.repeated_at(start, named[1].decode()))
                continue
            report = self._read_segment(Segment(tokenizer, start, span.end), source)
            if report is None:
                self._recover(Segment(tokenizer, start, span.end), source)
            elif named:
                known_ucms[text[named.end() :]] = report
            else:
                known[text] = report

    def _read_segment(self, segment: Segment, source: tuple[Tokenizer, int]) -> Report | None:
        values = segment.values()
        tag = values[0][0][0]
        is_mention = values[0][0][1:] and " " in values[0][0][1]  # "UCD: too long"
        if (level := _LEVELS.get(tag)) and not is_mention:
            self._add(report := Report(level, values, source, segment.start))
            return report
        if tag in _TAGS_OF_1991:
            raise _layout_of_1991(self._document)
        if tag not in _NOT_BODY:
            if self._path[-1].is_implied:
                self._contrl.preamble.append(segment)
            else:
                self._path[-1].extras += (segment,)
        return None

    def _recover(self, foreign: Segment, source: tuple[Tokenizer, int]) -> None:
        """What follows a remark or a garbled UCM must not fall to the message before it."""
        tokenizer, limit = source
        element = re.escape(tokenizer.characters.element)
        text = tokenizer.data[foreign.start : foreign.end]
        # Inside a sound segment, such as an FTX, only a new line shows a lost terminator.
        is_sound = re.match(rb"[A-Z]{3}%s" % element, text)
        before = rb"[\r\n][> \t]*" if is_sound else rb"(?<![A-Z+])"
        if hidden := list(re.finditer(rb"%s(UC[IFMSD])%s" % (before, element), text)):
            start = foreign.start + hidden[-1].start(1)
            self._read_segment(Segment(tokenizer, start, limit), source)
        elif foreign.tag not in _NOT_BODY and re.search(
            rb"%s[A-Z]{6}\W\w+\W\w+\W\w+[^ ]*%s\d" % (element, element), text
        ):
            self._add(Report(Level.UCM, [[["UCM"]]], None, foreign.start, is_implied=True))

    def _add(self, report: Report) -> None:
        if (level := report.level) is UCI:
            self._begin(report)
            return
        path, depth = self._path, _DEPTHS[level]
        while _DEPTHS[path[-1].level] >= depth:
            path.pop()
        if (needed := _NEEDED_PARENTS.get(level)) and path[-1].level is not needed:
            self._add(Report(needed, [[[needed.value]]], None, report.start, is_implied=True))
        if path[-1].children:
            path[-1].children.append(report)
        else:
            path[-1].children = [report]  # `append` would leave room for three more
        path.append(report)
        self._contrl.reports.append(report)

    def _begin(self, report: Report) -> None:
        current = self._contrl
        if not current.root.is_implied or current.root.children:
            current.is_followed_by_uci = report.effect is None
            self._contrl = Contrl(
                current.interchange, current.message, report, is_second_in_message=True
            )
            self._contrls.append(self._contrl)
        self._contrl.root = report
        self._path = [report]


_NEEDED_PARENTS = {Level.UCS: Level.UCM, Level.UCD: Level.UCS}
_DEPTHS = {level: depth for depth, level in enumerate(Level)}
