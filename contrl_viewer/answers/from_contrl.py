"""A CONTRL as an answer."""

from dataclasses import dataclass
from functools import cache, lru_cache
from operator import attrgetter

from contrl_viewer.answers.answer import Answer, AnswerKind, ReportedError, Ruling
from contrl_viewer.answers.claim import Claim, Pointer
from contrl_viewer.check.fault import Code
from contrl_viewer.contrl.codes import (
    ERRORS_FOUND,
    SOME_REJECTED,
    Effect,
    action_meaning,
    effect_of,
    plain_code,
)
from contrl_viewer.contrl.damage import damage_of
from contrl_viewer.contrl.reader import Contrl
from contrl_viewer.contrl.report import (
    UCD,
    UCF,
    UCM,
    UCS,
    Level,
    Report,
    ReportPath,
    meanings_of,
    owner_of,
    report_on,
)
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.progress import Progress, tracked, unwatched
from contrl_viewer.wording import quoted, shortened

_effect = attrgetter("effect")


@dataclass(eq=False)
class ContrlAnswer(Answer):
    """It keeps the way back to the CONTRL's own tree, for writing and judging one."""

    contrl: Contrl
    rulings: dict[Report, Ruling]
    reports: dict[ReportedError, Report]


def contrl_answer(
    contrl: Contrl, document: Document, progress: Progress = unwatched
) -> ContrlAnswer:
    root, interchange = contrl.root, contrl.interchange
    rulings = rulings_of(root)
    errors = _errors(contrl, rulings, progress)
    whole, answering = contrl.message or interchange, interchange.sender.identification
    rulings[root].is_way_sure = answering == root.parties[1].identification != ""
    return ContrlAnswer(
        AnswerKind.CONTRL,
        document,
        Span(whole.start, whole.stop),
        rulings[root],
        [*errors.values()],
        root.effect,
        contrl,
        rulings,
        dict(zip(errors.values(), errors, strict=True)),
        partner=answering or root.parties[1].identification,
        prepared=interchange.prepared,
        texts=contrl.free_texts,
        damage=damage_of(contrl),
        remark=_remark(contrl),
        profile=contrl.profile.key,
    )


def _remark(contrl: Contrl) -> str:
    root, meaning = contrl.root, action_meaning(contrl.root.action)
    if meaning is None:
        unknown = f"The action code “{shortened(root.action, 12)}” is unknown."
        return "" if root.is_implied else unknown if root.action else "The UCI has no action code."
    if root.effect == Effect.RECEIPT:
        return contrl.profile.receipt_remark or meaning.advice
    return "This covers the syntax, not the business content."


def rulings_of(root: Report) -> dict[Report, Ruling]:
    rulings: dict[Report, Ruling] = {}
    _add_rulings(root, None, rulings)
    return rulings


def _add_rulings(report: Report, group: Ruling | None, rulings: dict[Report, Ruling]) -> Ruling:
    level, action = report.level, report.action
    ruling = rulings[report] = Ruling(
        level,
        level.value,
        report.reference,
        report.effect,
        _basis(level, action, report.is_implied),
        report.span,
        action=action,
        is_implied=report.is_implied,
        has_errors=action == ERRORS_FOUND or report.has_reason,
        hides_rejections=action == SOME_REJECTED and _names_no_rejection(report),
        blames_header=report.tag == "UNH",
        group=group,
    )
    if level is UCM:
        ruling.identifier, ruling.is_package = (
            tuple(report.components("identifier")),
            report.is_package,
        )
    else:
        ruling.parties, ruling.routes = (
            report.parties,
            (report.get("sender", 3), report.get("recipient", 3)),
        )
        above = ruling if level is UCF else None
        ruling.children = [_add_rulings(each, above, rulings) for each in report.children]
    return ruling


@lru_cache(maxsize=256)
def _basis(level: Level, action: str, is_implied: bool) -> str:
    if is_implied:
        return f"The CONTRL has no {level}."
    if effect_of(action) is None:
        return f"The action {quoted(action)} is not a known one."
    return f"The partner says so in its CONTRL (action code {action})."


def _names_no_rejection(report: Report) -> bool:
    below = report.groups_and_messages()
    return not any(each.effect == Effect.REJECT or each.action == SOME_REJECTED for each in below)


def _errors(
    contrl: Contrl, rulings: dict[Report, Ruling], progress: Progress
) -> dict[Report, ReportedError]:
    profile = contrl.profile.key if any(contrl.identifier) else ""
    claims: dict[tuple[object, ...], Claim] = {}
    errors: dict[Report, ReportedError] = {}
    paths = [path for path in contrl.root.walk() if _is_an_error(path[-1])]
    for path in tracked(paths, progress, 256):
        report = path[-1]
        form = report.form, report.is_gap, report.level is UCD and path[-2].form
        claim = claims.get(form) or claims.setdefault(form, _claim(path, profile))
        is_accepted = _is_accepted(tuple(map(_effect, path)))
        texts = (
            [text for each in reversed(path) if each.extras for text in each.free_texts]
            if contrl.free_texts
            else ()
        )
        errors[report] = ReportedError(
            claim, rulings[owner_of(path)], report.span, is_accepted, texts
        )
    for path in paths:
        errors[path[-1]].leader = _leader_of(path, errors)
    return errors


def _is_an_error(report: Report) -> bool:
    if report.code or report.level is UCD:
        return True
    if report.level is UCS:
        return not report.children
    return not report.has_reason and report.effect == Effect.REJECT


@cache
def _is_accepted(effects: tuple[Effect | None, ...]) -> bool:
    return Effect.ACCEPT in effects and Effect.REJECT not in effects


def _claim(path: ReportPath, profile: str) -> Claim:
    return Claim(path[-1].level, path[-1].code, meanings_of(path[-1], profile), pointer_of(path))


def pointer_of(path: ReportPath) -> Pointer:
    report, segment = path[-1], report_on(path, UCS)
    numbers = tuple(report.components("element"))
    is_missing = plain_code(report.code) == Code.MISSING and not any(numbers)
    is_security_gap = is_missing and bool(report.get("security_reference"))
    return Pointer(
        segment.get("segment") if segment else None,
        report.tag,
        numbers if any(numbers) or report.level is UCD else (),
        report.get("security_reference"),
        report.get("security_position"),
        report.is_gap or is_security_gap,
    )


def _leader_of(path: ReportPath, errors: dict[Report, ReportedError]) -> ReportedError | None:
    report, error = path[-1], errors[path[-1]]
    if report.level is UCD:
        if len(siblings := path[-2].children) == 1:
            return None
        twins = [errors[each] for each in siblings[: UCS.most_children] if each.key == report.key]
        best = min(twins, key=lambda each: each.claim.meanings[0].is_general, default=error)
        return None if best is error or len(twins) < 2 else best
    if report.tag or not report.children:
        return None
    below = (errors.get(each[-1]) for each in report.walk() if len(each) > 1)
    first = None
    for each in filter(None, below):
        if plain_code(each.claim.code) == plain_code(report.code):
            return each
        first = first or (each if each.claim.code or each.claim.level in (UCS, UCD) else None)
    is_missing = report.level is UCS and report.code == Code.MISSING
    return first if is_missing or error.claim.meanings[0].is_general else None
