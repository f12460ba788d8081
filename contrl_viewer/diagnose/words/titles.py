"""What is wrong, in a few words: "Party name too long"."""

from contrl_viewer.diagnose.finding import NO_SUBJECT, Finding
from contrl_viewer.directory.builtin import fact_in, fact_name, plain_name
from contrl_viewer.edifact.place import Place, tag_before
from contrl_viewer.edifact.qualifiers import segment_name
from contrl_viewer.wording import capitalised, in_sentence, quoted, sentences, shortened, visible


def title_for(finding: Finding, *, names_fact: bool = True) -> str:
    """Without `names_fact`, it also fits segments with another qualifier."""
    if finding.is_told_only_in_words:
        return quoted(finding.free_texts[0])
    if finding.error and finding.error.claim.is_in_words:
        return (
            finding.title
            if finding.meanings[0].source
            else sentences(finding.title, shortened(finding.code, 12))
        )
    if not finding.has_reason:
        return finding.title
    place = finding.anchor if finding.is_located else None
    if place is None or not finding.can_apply:
        title = "Segment missing" if finding.is_about_gap else finding.title
        if finding.location is NO_SUBJECT:
            return title
        return f"{title} ({'does not fit this file' if place else 'not located'})"
    title = _of_gap(place, finding) if place.is_gap else _at(place, finding, names_fact)
    return title if finding.place or finding.location.is_guess else f"{title} (place not certain)"


def fact_of(finding: Finding) -> str:
    """Such as "Order number", if that is what the value at its place is."""
    place, spec = finding.anchor, finding.spec
    return fact_in(segment_name(place.segment), spec) if place and place.segment and spec else ""


def _of_gap(gap: Place, finding: Finding) -> str:
    if not (name := finding.missing_segment):
        return f"Segment missing after {tag_before(gap)}"
    return f"{fact} missing ({name})" if (fact := fact_name(name)) else f"Segment {name} missing"


def _at(place: Place, finding: Finding, names_fact: bool) -> str:
    if finding.is_split_off:
        terminator = place.interchange.characters.terminator.decode("latin-1")
        return f"Segment cut in two by a “{visible(terminator)}” in a text"
    meaning, tag = finding.meanings[0], place.shown_tag
    if (place.is_whole or meaning.about) and not finding.phrase:
        return finding.title
    name = f"element {place.element} of {tag}" if place.element else f"segment {tag}"
    name = name if tag else "a segment without a tag"
    if spec := finding.spec:
        name = (names_fact and fact_of(finding)) or plain_name(spec)
        name = name if spec.guide else in_sentence(name)
    if phrase := finding.phrase or (meaning.phrase if len(finding.meanings) == 1 else ""):
        return capitalised(phrase.format(name, tag))
    return f"{finding.title} in {name}"
