"""The links between the texts of the answers and the places in their subject."""

from bisect import bisect_right
from collections import defaultdict
from operator import itemgetter

from contrl_viewer.answers.answer import Answer, Ruling
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.gui.subject.marks import TextMark, tone_of
from contrl_viewer.progress import Progress, tracked, unwatched


class AnswerIndex:
    def __init__(self, outcome: Outcome | None, progress: Progress = unwatched) -> None:
        self.marks: dict[Document, list[TextMark]] = defaultdict(list)
        self._links: dict[Document, list[tuple[Span, Finding | Place]]] = defaultdict(list)
        self._deciding: dict[object, tuple[Answer, Ruling]] = {}
        # Of several answers that name a message, the most telling decides.
        for part in sorted(outcome.parts if outcome else (), key=lambda each: each.weight):
            self._add(part, progress)
        for links in self._links.values():
            links.sort(key=itemgetter(0))
        for marks in self.marks.values():
            marks.sort(key=lambda each: each.span)

    def _add(self, part: Outcome, progress: Progress) -> None:
        answer, targets = part.answer, part.targets
        links: dict[Span, Finding | Place] = {}
        for finding in tracked(part.findings, progress, 256):
            if (span := finding.error.span) and span not in links:
                links[span] = finding
                self.marks[answer.document].append(TextMark(span, tone_of(finding)))
        for ruling in reversed([answer.root, *answer.root.below()]):
            if targets and ruling.span and (whole := targets.of(ruling).certain):
                links.setdefault(ruling.span, whole)
                self._deciding[whole.message or whole.group or whole.interchange] = answer, ruling
        self._links[answer.document] += links.items()

    def on(self, document: Document, line: Span, offset: int) -> Finding | Place | None:
        """What is said at the byte, or else the error that its line leads up to."""
        links = self._links[document]
        index = bisect_right(links, offset, key=lambda link: link[0].start)
        if index and offset < links[index - 1][0].end:
            return links[index - 1][1]
        span, following = links[index] if index < len(links) else (line, None)
        return following if isinstance(following, Finding) and span.start <= line.end + 2 else None

    def deciding(self, place: Place) -> tuple[Answer, Ruling] | None:
        """That from which the place has its status."""
        owners = place.message, place.group, place.interchange
        return next((self._deciding[each] for each in owners if each in self._deciding), None)
