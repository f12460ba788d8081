"""How well the check places faults that are planted in other projects' messages.

    python -m tests.check.planted_faults [SEED] [--misses] [--made-up]

--made-up takes messages of eight types that were written for this test instead.
It needs the reference folder, and imports that folder's directories into CONTRL_VIEWER_HOME.
"""

import os
import random
import string
import sys
import tempfile
from collections import Counter, defaultdict
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from contrl_viewer.check.order.faults import Order
from contrl_viewer.check.run import check
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import read_file
from contrl_viewer.edifact.place import position_place
from contrl_viewer.errors import InputError
from tests.support import REFERENCE, interchange, message, only

TRIES = 20  # of each kind in each message
# A message of a release that the folder lacks is read by the nearest one there.
RELEASES = {
    "93A": "93A", "95B": "95B", "96A": "96A", "96B": "96A", "97A": "97A", "97B": "97A",
    "00B": "00B", "01B": "01B", "03A": "04B", "03B": "04B", "07A": "04B", "07B": "04B",
    "09B": "11B", "11A": "11B", "99B": "99B",
}  # fmt: skip


class Sample(NamedTuple):
    identifier: str
    segments: list[str]  # between UNH and UNT
    triggers: frozenset[int] = frozenset()

    def read(self, segments):
        body = "".join(f"{each}'" for each in segments)
        return only(interchange(message(body, identifier=self.identifier)))


def public_messages():
    for path in sorted((REFERENCE / "public-files").glob("*--*")):
        with suppress(InputError):
            for found in read_file(path).interchanges:
                for each in found.messages():
                    release = RELEASES.get((*each.identifier, "", "")[2])
                    if release and each.trailer and found.characters.special[:2] == b":+":
                        parts = [*found.segments_in(each.extent)][1:-1]
                        texts = [
                            found.tokenizer.unwrapped(*p.span).decode("latin-1") for p in parts
                        ]
                        yield Sample(f"{each.type}:D:{release}:UN", texts)


def made_up_messages():
    for block in Path(__file__).with_name("made_up_messages.txt").read_text().split("\n\n"):
        identifier, *segments = block.split()
        yield Sample(identifier, segments)


def samples(library, messages):
    """Those whose segments are in order, one for each sequence of tags."""
    distinct = {}
    for sample in messages():
        found = sample.read(sample.segments).message(0)
        rulebook = library.rulebook_for(found)
        order = Order.of(found, rulebook)
        if rulebook.structure and not [*order.faults()]:
            places = (position_place(found, n + 2) for n in range(len(sample.segments)))
            opens = [node.groups and node.indexes[-1] == 0 for node in map(order.node_at, places)]
            triggers = frozenset(n for n, is_trigger in enumerate(opens) if is_trigger)
            shape = (sample.identifier, *(each[:3] for each in sample.segments))
            distinct.setdefault(shape, sample._replace(triggers=triggers))
    return list(distinct.values())


def plantings(sample, pool, chance):
    """The kind, the faulty segments, and the right places: a position, or a gap with its tag."""
    sound = sample.segments
    for at in range(len(sound)):
        before, this, after, position = sound[:at], sound[at], sound[at + 1 :], at + 2
        kind = "dropped group trigger" if at in sample.triggers else "dropped segment"
        yield kind, before + after, {(position - 1, this[:3])}
        if after:
            yield "swapped", [*before, after[0], this, *after[1:]], {position, position + 1}
        tag, letter = list(this[:3]), chance.randrange(3)
        if chance.random() < 0.3:
            tag[letter], tag[letter - 1] = tag[letter - 1], tag[letter]
        else:
            tag[letter] = chance.choice(string.ascii_uppercase)
        if tag[0] != "U":  # which would make it a service segment
            yield "mistyped tag", [*before, "".join(tag) + this[3:], *after], {position}
        yield "stray", [*before, chance.choice(pool), this, *after], {position}
        yield "repeated", [*before, this, this, *after], {position + 1}
        if "?" not in this and "+" in this:
            parts = this.split("+")
            parts.insert(chance.randrange(1, len(parts)), chance.choice(["", "X"]))
            yield "surplus element", [*before, "+".join(parts), *after], {position}


def findings(sample, segments, library):
    return [f for f in check([sample.read(segments)], library).faults if f.place.message]


def what(fault):
    """Enough to know again a fault that the file had before ours was planted."""
    segment = fault.place.segment
    return fault.code, fault.place.tag, fault.place.value if segment else None


def measure(library, seed=0, on_miss=None, messages=public_messages):
    """For each kind: how many were found, placed exactly, and the only finding."""
    chance, counts = random.Random(seed), defaultdict(Counter)
    found_samples = samples(library, messages)
    pool = sorted({each for sample in found_samples for each in sample.segments})
    for sample in found_samples:
        known = set(map(what, findings(sample, sample.segments, library)))
        planted, tries = [*plantings(sample, pool, chance)], Counter()
        chance.shuffle(planted)
        for kind, segments, right in planted:
            if tries[kind] == TRIES:
                continue
            new = [f for f in findings(sample, segments, library) if what(f) not in known]
            if kind == "stray":  # it may bring faults of its own from another release
                new = [f for f in new if f.code in ("15", "35", "36") or f.place.is_gap]
            if all(fault.is_warning for fault in new):
                continue  # the message is still valid
            tries[kind] += 1
            places = {
                (p.position, p.tag) if p.is_gap else p.position for p in (f.place for f in new)
            }
            is_exact, is_alone = bool(places & right), len(new) == 1
            for name in (kind, "all"):
                counts[name].update(found=1, exact=is_exact, alone=is_alone)
            if on_miss and not (is_exact and is_alone):
                on_miss(kind, segments, right, new)
    return len(found_samples), counts


def print_miss(kind, segments, right, new):
    at = min(each if isinstance(each, int) else each[0] for each in right) - 2
    around = " ".join(each[:8] for each in segments[max(at - 3, 0) : at + 5])
    said = [(f.code.value, f.place.position, f.place.tag) for f in new]
    print(f"{kind} {right}: {around} -> {said}")


def main(arguments):
    library = Library()
    for release in sorted(set(RELEASES.values())):
        if library.release(f"D{release}") is None:
            library.import_archive(REFERENCE / "directories" / f"d{release.lower()}.zip")
    seed = next((int(each) for each in arguments if each.isdigit()), 0)
    source = made_up_messages if "--made-up" in arguments else public_messages
    on_miss = print_miss if "--misses" in arguments else None
    messages, counts = measure(library, seed, on_miss, source)
    print(f"{f'In {messages} messages':24}{'faults':>6}{'exact':>8}{'alone':>8}")
    for kind, count in sorted(counts.items()):
        exact, alone = (count[each] / count["found"] for each in ("exact", "alone"))
        print(f"{kind:24}{count['found']:6}{exact:8.1%}{alone:8.1%}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ.setdefault("CONTRL_VIEWER_HOME", folder)
        main(sys.argv[1:])
