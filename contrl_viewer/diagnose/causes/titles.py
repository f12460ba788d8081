"""What is wrong, in a few words: "Party name too long"."""

from contrl_viewer.diagnose.finding import NO_SUBJECT, Finding
from contrl_viewer.edifact.place import Place
from contrl_viewer.wording import capitalised, in_sentence, quoted, visible


def title_for(finding: Finding) -> str:
    if finding.is_told_only_in_words:
        return f"The partner writes {quoted(finding.free_texts[0])}"
    if not finding.has_reason:
        return finding.title
    place = finding.anchor if finding.is_located else None
    if place is None or not finding.can_apply:
        title = "Segment missing" if finding.report and finding.report.is_gap else finding.title
        if finding.location is NO_SUBJECT:
            return title
        return f"{title} ({'does not fit this file' if place else 'not located'})"
    title = _at(place, finding)
    return title if finding.place or finding.location.is_guess else f"{title} (ambiguous)"


def _at(place: Place, finding: Finding) -> str:
    if place.is_gap:
        name = finding.missing_segment
        return (
            f"Segment {name} missing" if name else f"Segment missing after {finding.tag_before_gap}"
        )
    if finding.is_split_off:
        terminator = place.interchange.characters.terminator.decode("latin-1")
        return f"Segment cut in two by a “{visible(terminator)}” in a text"
    meaning, tag = finding.meanings[0], place.shown_tag
    if place.is_whole or meaning.about:
        return finding.title
    name = f"element {place.element} of {tag}" if place.element else f"segment {tag}"
    if spec := finding.spec:
        name = spec.name if spec.guide else in_sentence(spec.name).removesuffix(", coded")
    if meaning.phrase and len(finding.meanings) == 1:
        return capitalised(meaning.phrase.format(name, tag))
    return f"{finding.title} in {name}"
