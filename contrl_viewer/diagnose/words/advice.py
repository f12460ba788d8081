"""What to do about a fault, in words that fit its element."""

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.values import SERVICE_DATE, SERVICE_TIME
from contrl_viewer.contrl.codes import Meaning, error_meanings
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import Place


def advice_on(fault: Fault, library: Library) -> str:
    own = (each.advice for each in (*(remark.kind for remark in fault.remarks), fault.kind))
    meaning = own_meanings(fault)[0]
    return (
        next(filter(None, own), "")
        or (_on_length(fault.place, library) if fault.code == Code.TOO_LONG else "")
        or meaning.plain_advice
        or meaning.advice
    )


def _on_length(place: Place, library: Library) -> str:
    rulebook = library.rulebook_at(place)
    if not (place.element and (spec := rulebook.spec_at(place))):
        return ""
    if spec.is_code:
        return "Send the code for it, not a word; cutting it off may give another code."
    if spec.id == SERVICE_DATE and place.interchange.syntax < 4:
        return "Write the date as YYMMDD. Only syntax version 4 has the century."
    if spec.id in (SERVICE_DATE, SERVICE_TIME):
        return f"Write it as {'CCYYMMDD' if spec.id == SERVICE_DATE else 'HHMM'}."
    if spec.format and spec.format.kind == "n":
        return "Send fewer digits, such as without zeros in front or needless decimals."
    following = place.inside(place.element, (place.component or 1) + 1, place.occurrence)
    after = rulebook.spec_at(following)
    if after and after.id == spec.id and following.is_absent:
        return "Shorten the value, or continue it in the next component."
    return ""


def own_meanings(fault: Fault) -> tuple[Meaning, ...]:
    return error_meanings(fault.code, "un4" if fault.place.interchange.syntax == 4 else "un3")
