"""Finding the report for an address, and adding it where it belongs."""

from collections.abc import Callable, Iterable

from contrl_viewer.answers.from_contrl import rulings_of
from contrl_viewer.check.fault import Code
from contrl_viewer.compose.address import Address
from contrl_viewer.compose.twins import ALONE, Twin, twins_among
from contrl_viewer.contrl.report import Level, Report, ReportPath
from contrl_viewer.contrl.rules import name_of, position_rank
from contrl_viewer.diagnose.pairing.targets import Targets
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.wording import Notes, quoted

Name = tuple[object, ...]


class ReportTree:
    def __init__(self, root: Report, subject: Interchange | None, remarks: Notes) -> None:
        self.root, self._subject, self._remarks = root, subject, remarks
        self._children: dict[Report, dict[Name, list[Report]]] = {}
        self._twins: dict[tuple[Report, Name], tuple[Report, int]] = {}  # a model, and how many
        self._grown: set[Report] = set()

    def forget_children(self, parent: Report) -> None:
        """To be called when some were taken away."""
        self._children.pop(parent, None)

    def follow(self, steps: Iterable[tuple[Name, int]]) -> ReportPath | None:
        path = [self.root]
        for name, number in steps:
            same = self.named(path[-1], name)
            if number >= len(same):
                return None
            path.append(same[number])
        return tuple(path)

    def named(self, parent: Report, name: Name) -> list[Report]:
        if parent not in self._children:
            known = self._children[parent] = {}
            for child in parent.children:
                known.setdefault(name_of(child), []).append(child)
        return self._children[parent].setdefault(name, [])

    def path_to(self, address: Address) -> ReportPath:
        path = [self.root]
        for step, twin in steps_to(address):
            parent, name = path[-1], name_of(step)
            if twin.total > len(same := self.named(parent, name)):
                if twin.total > 1 and same and (parent, name) not in self._twins:
                    self._remarks.add(
                        f"Several {step.level.noun}s have the reference {quoted(step.reference)}. "
                        "The report that was there is taken to mean the first."
                    )
                if twin.total > 1:
                    self._twins[parent, name] = step, twin.total
                self._fill(parent, step, twin.number + 1)
            path.append(same[twin.number])
        return tuple(path)

    def _fill(self, parent: Report, model: Report, count: int) -> None:
        same = self.named(parent, name_of(model))
        while len(same) < count:
            same.append(Report(model.level, model.values))
            if model.is_gap:
                same[-1].set("code")  # the caller writes it, as for any new report
            parent.children.append(same[-1])
            self._grown.add(parent)

    def _complete_twins(self, stand_in: Callable[[Report], None], remark: str) -> None:
        for (parent, name), (model, total) in self._twins.items():
            if parent not in self._children or not self.named(parent, name):
                continue  # dropped since
            self._fill(parent, model, total)
            for report in self.named(parent, name):
                if not report.action:
                    stand_in(report)
            many = f"{total:,} {model.level.noun}s have the reference {quoted(model.reference)}"
            self._remarks.add(f"{many}, so each has a report, in their order{remark}", "twins")
        self._twins.clear()

    def finish(self, stand_in: Callable[[Report], None], remark: str) -> None:
        """Give the remaining twins a report, and bring all into the order of the subject."""
        self._complete_twins(stand_in, remark)
        subject = self._subject if self._grown else None
        rulings = rulings_of(self.root) if subject else {}
        targets = Targets(rulings[self.root], [subject]) if subject else None

        def rank(report: Report) -> tuple[float, ...]:
            if report.level in (Level.UCS, Level.UCD):
                return *(position_rank(report) or (float("inf"),)), report.is_gap
            places = targets.of(rulings[report]).places if targets else ()
            return (places[0].span.start if places else float("inf"),)

        for path in self.root.walk():
            if path[-1] in self._grown:
                path[-1].children.sort(key=rank)
        self._grown.clear()


def way_to(path: ReportPath) -> list[tuple[Name, int]]:
    """What finds the same report in the draft when that is read again."""
    twins = twins_among(path[0])
    return [(name_of(each), twins.get(each, ALONE).number) for each in path[1:]]


def steps_to(address: Address) -> list[tuple[Report, Twin]]:
    owners = (address.group, address.group_twin), (address.message, address.message_twin)
    steps = [(report, twin) for report, twin in owners if report]
    if address.segment:
        segment = Report.new(Level.UCS)
        segment.set("segment", str(address.segment))
        segment.set("code", Code.MISSING.value if address.is_gap else "")
        steps.append((segment, ALONE))
        if address.element:
            element = Report.new(Level.UCD)
            element.set("element", *position_in(address))
            steps.append((element, ALONE))
    return steps


def position_in(address: Address) -> list[str]:
    numbers = (address.element, address.component, address.occurrence)
    return [str(number or "") for number in numbers]
