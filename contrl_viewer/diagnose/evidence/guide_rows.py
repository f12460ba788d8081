"""What the rows of a PDF guide say against a value. They may be misread, so these only warn."""

from collections.abc import Iterator
from dataclasses import replace

from contrl_viewer.check import kinds
from contrl_viewer.check.fault import Fault
from contrl_viewer.check.values import ValueRules
from contrl_viewer.directory.library import Library
from contrl_viewer.directory.model import parse_format
from contrl_viewer.edifact.place import Place


def row_faults(place: Place, library: Library) -> list[Fault]:
    """At a value or in a composite; of a whole segment, at its qualifier."""
    if not place.segment or place.element == 1 or place.occurrence or place.may_be_password:
        return []
    if not place.element:
        return [each for each in _faults(place.inside(2, 1), library) if "codes" in each.facts]
    faults = [*_faults(place, library)]
    spec = library.rulebook_at(place).spec_at(place)
    if faults or place.is_absent or not spec:
        return faults
    parts = (place.inside(place.element, n) for n, _ in enumerate(spec.components, 1))
    return [fault for part in parts if not part.may_be_password for fault in _faults(part, library)]


def _faults(place: Place, library: Library) -> Iterator[Fault]:
    """Where several rows may be meant, only what they all say."""
    assert place.element
    reference, spec = library.look_up(place), library.rulebook_at(place).spec_at(place)
    if not (reference and reference.rows and spec):
        return
    rows, value, facts = reference.rows, place.value, {"spec": spec, "pages": reference.pages}
    statuses, formats = {each.status for each in rows}, {each.format for each in rows}
    if not value:
        # A component is required only in a composite that is there.
        if statuses == {"required"} and not (
            place.component and place.inside(place.element).is_absent
        ):
            yield kinds.ROW_REQUIRES.at(place, **facts)
    elif statuses == {"unused"}:
        yield kinds.ROW_DOES_NOT_USE.at(place, **facts)
    elif spec.components:
        return
    elif spec.is_code and reference.codes and value not in reference.codes:
        yield kinds.ROW_LACKS_CODE.at(place, **facts, value=value, codes=[*reference.codes])
    elif len(formats) == 1 and (form := parse_format(*formats)):
        for problem in ValueRules.of(place.interchange).problems(value, form):
            if problem.kind in kinds.OF_FORMAT:
                fault = problem.at(place, spec=replace(spec, format=form), pages=reference.pages)
                yield fault.as_warning().with_remark(kinds.FORMAT_OF_ROW(pages=reference.pages))
