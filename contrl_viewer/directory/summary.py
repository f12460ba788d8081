"""What an imported release or guide holds, and what it lacks, in words."""

from dataclasses import dataclass

from contrl_viewer.directory.guide import Guide
from contrl_viewer.directory.release import Release
from contrl_viewer.wording import counted, listed


@dataclass(frozen=True)
class Summary:
    name: str
    contents: str
    note: str = ""  # what it lacks, or what the user should do

    def __str__(self) -> str:
        return f"{self.name}: {self.contents}" + (f" ({self.note})" if self.note else "")


def release_summary(name: str, release: Release) -> Summary:
    record = release.record
    counts = {
        "message": len(record["messages"]),
        "segment": len(record["segments"]),
        "composite": len(record["composites"]),
        "element": len(record["elements"]),
        "code": sum(map(len, record["codes"].values())),
    }
    notes = [] if release.has_codes else ["the archive has no code lists"]
    if lost := [each for section in record.get("lost", {}).values() for each in section]:
        notes.append(f"{listed(lost)} could not be read")
    if release.is_outdated:
        notes.append("import it again: an earlier version lost parts of it")
    contents = ", ".join(counted(n, noun) for noun, n in counts.items())
    return Summary(name, contents, "; ".join(notes))


def guide_summary(name: str, guide: Guide) -> Summary:
    edition = f", edition of {guide.published}" if guide.published else ""
    notes = []
    if faulty := guide.faulty_examples:
        notes.append(f"its own example does not fit the rules of {listed(faulty)}")
    if guide.unread:
        notes.append(f"the format or codes of {listed(guide.unread)} could not be read")
    contents = counted(len(guide.segments), "segment layout") + edition
    return Summary(name, contents, "; ".join(notes))
