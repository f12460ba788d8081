"""Reading the CONTRL messages of a document, however incomplete they are."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from contrl_viewer.contrl.profiles import Profile, detect_profile
from contrl_viewer.contrl.report import Level, Report, ReportPath, free_texts_in
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange, Kind, Message
from contrl_viewer.edifact.segment import SECURITY_TAGS, Segment
from contrl_viewer.errors import InputError
from contrl_viewer.progress import Progress, unwatched
from contrl_viewer.wording import shortened

CONTRL = "CONTRL"
_LEVELS = {level.value: level for level in Level}
_TAGS_OF_1991 = ("UCX", "UCR")
_NOT_BODY = SECURITY_TAGS | {"UNH", "UNT", "UNZ"}


@dataclass(eq=False)
class Contrl:
    interchange: Interchange
    message: Message | None  # None for segments quoted without a UNH
    root: Report
    preamble: list[Segment] = field(default_factory=list)  # foreign segments before the UCI
    is_second_in_message: bool = False
    is_followed_by_uci: bool = False  # one that cannot be read, and may be a garbled report

    @cached_property
    def identifier(self) -> list[str]:
        return self.message.identifier if self.message else []

    @cached_property
    def profile(self) -> Profile:
        return detect_profile(self.interchange, self.identifier, self.root)

    @cached_property
    def paths(self) -> list[ReportPath]:
        """The way to each report, as the CONTRL was read."""
        return list(self.root.walk())

    @cached_property
    def free_texts(self) -> list[str]:
        reports = (path[-1] for path in self.paths if path[-1].extras)
        return free_texts_in(self.preamble) + [
            text for report in reports for text in report.free_texts
        ]

    @cached_property
    def needs_message(self) -> bool:
        """Whether it reports on segments without saying of which message."""
        return any(child.level == Level.UCM and child.is_implied for child in self.root.children)

    @property
    def subject_name(self) -> str:
        if self.root.is_implied:
            return "an interchange that it does not name"
        sender, recipient = self.root.parties
        return f"interchange {shortened(self.root.reference)} from {sender} to {recipient}"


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
    size = len(document.source.data)

    def watched(segments: Iterable[Segment]) -> Iterator[Segment]:
        for count, segment in enumerate(segments):
            if count % 64 == 0:
                progress(segment.start / size)
            if segment.tag in _TAGS_OF_1991:
                raise _layout_of_1991(document)
            yield segment

    quoted: _Builder | None = None  # a mail may quote one CONTRL in several pieces
    for interchange in document.interchanges:
        if _is_fragment(interchange):
            quoted = quoted or _Builder(contrls, interchange, None)
            quoted.read(watched(interchange.loose_segments()))
        for message in map(interchange.message, _contrl_indexes(interchange)):
            if message.identifier[1:3] == ["1", "912"]:
                raise _layout_of_1991(document)
            _Builder(contrls, interchange, message).read(
                watched(interchange.segments_in(message.extent))
            )
    return contrls


def _layout_of_1991(document: Document) -> InputError:
    return InputError(
        f"{document.name} is a CONTRL in the layout of 1991 (version 1, release 912, with UCX and "
        "UCR segments). That layout is not supported; ask the partner for CONTRL D:3 or 4:1."
    )


class _Builder:
    def __init__(
        self, contrls: list[Contrl], interchange: Interchange, message: Message | None
    ) -> None:
        self._contrls = contrls
        self._path = [Report.new(Level.UCI, is_implied=True)]
        self._contrl = Contrl(interchange, message, self._path[0])
        contrls.append(self._contrl)

    def read(self, segments: Iterable[Segment]) -> None:
        for segment in segments:
            values = segment.values()
            tag = values[0][0][0]
            if level := _LEVELS.get(tag):
                self._add(Report(level, values, segment))
            elif tag in _NOT_BODY:
                continue
            elif self._path[-1].is_implied:
                self._contrl.preamble.append(segment)
            else:
                self._path[-1].extras += (segment,)

    def _add(self, report: Report) -> None:
        if report.level != Level.UCI:
            self._parent_for(report.level).children.append(report)
            self._path.append(report)
            return
        current = self._contrl
        if not current.root.is_implied or current.root.children:
            current.is_followed_by_uci = report.effect is None
            self._contrl = Contrl(current.interchange, current.message, report, [], True)
            self._contrls.append(self._contrl)
        self._contrl.root = report
        self._path = [report]

    def _parent_for(self, level: Level) -> Report:
        path = self._path
        while _DEPTHS[path[-1].level] >= _DEPTHS[level]:
            path.pop()
        needed = {Level.UCS: Level.UCM, Level.UCD: Level.UCS}.get(level)
        if needed and path[-1].level != needed:
            self._add(Report.new(needed, is_implied=True))
        return path[-1]


_DEPTHS = {level: depth for depth, level in enumerate(Level)}
