"""Which of several readings with equally many faults is the likeliest.

A cost is the negative logarithm of a rough chance. It draws on the habits of the message itself,
and on where segments usually stand. It never makes a fault where there is none.
"""

from collections import Counter
from collections.abc import Sequence, Set
from itertools import pairwise
from math import log

from contrl_viewer.directory.order.keys import Key

# What each kind of slip costs.
MISTYPED, REPEATED, SWAPPED, STRAY = 0.0, 2.0, 0.5, 4.0
REPEATED_ALIKE, COPIED = -1.0, -4.0  # with the same qualifier, or to the letter
FAR_FETCHED = 12.0  # a wrong tag that only sparing another fault speaks for
WITH_STRAY = 4.0  # a segment of a group whose first one is a stray
MANDATORY_MISSING = -2.0
QUALIFIER_OF_ANOTHER = 3.0  # that of a variant in another position of a guide
UNSUITED = 5.0  # a variant that the segment's other values do not fit
STRAY_VARIANT = 8.0  # a stray with the very qualifier that a guide has there
_USUAL_TRIGGER_MISSING, _RARE_TRIGGER_MISSING, _UNHEARD_OF = 1.0, 3.5, 0.5
_AWAY_FROM_HOME, _QUALIFIER_AWAY_FROM_HOME, _UNFAMILIAR_QUALIFIER = 1.0, 2.5, 1.5
_CHANCE_OF_ANY, _WEIGHT_OF_ANY = 0.3, 3.0  # for one tag after another, before any habit is known
_LEAST_CHANCE = 0.04  # even the most regular message has its first and last steps

# By the tag that opens a group: what is usually sent in it. UNH is the heading, UNS the summary.
_USUAL = {
    "UNH": "DTM+137 NAD+BY NAD+SU NAD+MS NAD+MR NAD+IV CUX PAT PYT TDT TOD LIN TAX ALC PAC",
    "UNS": "MOA+9 MOA+39 MOA+77 MOA+79 MOA+86 MOA+113 MOA+124 MOA+125 MOA+128 MOA+129 MOA+131 "
    "MOA+139 MOA+176 MOA+259 MOA+260 MOA+8 TAX ALC",
    "LIN": "PIA IMD QTY PRI MEA GIN GIR PAC TAX ALC SCC CUX PAT TDT TOD LOC RFF+LI MOA+66 MOA+203 "
    "MOA+38 MOA+128",
    "RFF": "DTM+171",
    "NAD": "CTA FII LOC LIN RFF+VA RFF+FC RFF+GN RFF+API RFF+IT RFF+ADE",
    "CTA": "COM",
    "TAX": "MOA+124 MOA+125 MOA+79 MOA+176",
    "ALC": "PCD+1 PCD+2 PCD+3 RTE TAX MOA+8 MOA+23 MOA+25 MOA+131 MOA+204",
    "PAT": "PCD+7 PCD+12 DTM+12 DTM+13 DTM+209 MOA+21 MOA+52 MOA+9",
    "PYT": "PCD+7 PCD+12 DTM+12 DTM+13 DTM+209 MOA+21 MOA+52 MOA+9",
    "CUX": "DTM+134",
    "TDT": "LOC DTM+132 DTM+133",
    "TOD": "LOC",
    "LOC": "QTY DTM+132 DTM+133",
    "SCC": "QTY",
    "CPS": "PAC LIN",
    "PAC": "PCI MEA QTY HAN",
    "PCI": "GIN GIR",
    "GID": "MEA DIM PCI SGP DGS PIA HAN LOC",
    "EQD": "SEL MEA DIM EQN TMP LOC",
    "CNI": "GID STS TDT LOC",
    "DOC": "MOA+9 MOA+12 DTM+137 AJT CUX",
}
_HOMES: dict[str, set[str]] = {}
for _trigger, _members in _USUAL.items():
    for _member in _members.split():
        _HOMES.setdefault(_member, set()).add(_trigger)


def _homes_of(key: Key) -> Set[str]:
    return _HOMES.get(f"{key.tag}+{key.qualifier}") or _HOMES.get(key.tag, frozenset())


def cost_of_home(key: Key, home: str) -> float:
    homes = _homes_of(key)
    if not homes or home in homes:
        return 0
    return _AWAY_FROM_HOME if homes is _HOMES.get(key.tag) else _QUALIFIER_AWAY_FROM_HOME


class TagStatistics:
    """What follows what in one message.

    The segments `near` the one in question are no witnesses, since the fault may be among them.
    """

    def __init__(self, keys: Sequence[Key]) -> None:
        tags = [key.tag for key in keys]
        self.tags, self._keys = Counter(tags), Counter(keys)
        self._tag_pairs = Counter(pairwise(tags))
        self._key_pairs = Counter(zip(tags, keys[1:], strict=False))

    def cost_of_step(self, before: str, key: Key, near: Sequence[Key]) -> float:
        followers = [second for first, second in pairwise(near) if first.tag == before]
        pairs = self._tag_pairs[before, key.tag] - sum(each.tag == key.tag for each in followers)
        others = self.tags[before] - len(followers)
        chance = (pairs + _WEIGHT_OF_ANY * _CHANCE_OF_ANY) / (others + _WEIGHT_OF_ANY)
        cost = -log(max(chance, _LEAST_CHANCE))
        if key.qualifier and self._keys[key] > near.count(key):
            is_familiar = self._key_pairs[before, key] > followers.count(key)
            cost += 0 if is_familiar else _UNFAMILIAR_QUALIFIER
        return cost

    def cost_of_lost_trigger(self, trigger: str, key: Key) -> float:
        is_usual = self._tag_pairs[trigger, key.tag] or trigger in _homes_of(key)
        cost = _USUAL_TRIGGER_MISSING if is_usual else _RARE_TRIGGER_MISSING
        return cost + (0 if self.tags[trigger] or trigger in _USUAL else _UNHEARD_OF)
