"""The errors that a CONTRL reports."""

from functools import cache
from operator import attrgetter

from contrl_viewer.answers.errors import Claim, Pointer, ReportedError
from contrl_viewer.check.fault import Code
from contrl_viewer.contrl.codes import Effect, plain_code
from contrl_viewer.contrl.reader import Contrl
from contrl_viewer.contrl.report import UCD, UCS, Report, ReportPath, meanings_of, report_on
from contrl_viewer.progress import Progress, tracked

_effect = attrgetter("effect")


def errors_of(contrl: Contrl, progress: Progress) -> list[ReportedError]:
    profile = contrl.profile.key if any(contrl.identifier) else ""
    claims: dict[tuple[object, ...], Claim] = {}
    errors: dict[Report, ReportedError] = {}
    paths = [path for path in contrl.root.walk() if _is_an_error(path[-1])]
    for path in tracked(paths, progress, 256):
        report = path[-1]
        form = report.form, report.is_gap, report.level is UCD and path[-2].form
        claim = claims.get(form) or claims.setdefault(form, _claim(path, profile))
        errors[report] = ReportedError(claim, path, _is_accepted(tuple(map(_effect, path))))
    for error in errors.values():
        error.leader = _leader_of(error, errors)
    return list(errors.values())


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


def _leader_of(error: ReportedError, errors: dict[Report, ReportedError]) -> ReportedError | None:
    report = error.path[-1]
    if report.level is UCD:
        if len(siblings := error.path[-2].children) == 1:
            return None
        twins = [errors[each] for each in siblings[: UCS.most_children] if each.key == report.key]
        best = min(twins, key=lambda each: each.claim.meanings[0].is_general, default=error)
        return None if best is error or len(twins) < 2 else best
    if report.tag or not report.children:
        return None
    below = (errors.get(path[-1]) for path in report.walk() if len(path) > 1)
    first = None
    for each in filter(None, below):
        if plain_code(each.claim.code) == plain_code(report.code):
            return each
        first = first or (each if each.claim.code or each.claim.level in (UCS, UCD) else None)
    is_missing = report.level is UCS and report.code == Code.MISSING
    return first if is_missing or error.claim.meanings[0].is_general else None
