"""Fitting a message's segments to its structure, with as few faults as will explain them.

Sound stretches are followed step by step. From well before a misfit to well after it, which in
most messages is from UNH to UNT, all readings with few faults are followed side by side. The one
with the fewest is kept, and of several the likeliest.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from contrl_viewer.directory.model import Slot
from contrl_viewer.directory.order import likelihood
from contrl_viewer.directory.order.grammar import COUNT, Grammar, Move, Node, State, grammar_of
from contrl_viewer.directory.order.keys import Key
from contrl_viewer.directory.order.likelihood import TagStatistics, cost_of_home
from contrl_viewer.directory.order.misfit import Fit, Misfit, Slip, without_echoes
from contrl_viewer.progress import Progress, unwatched

SHORT = 500  # segments; the shapes of short messages recur throughout a file
_REACH = 250  # how many segments before and after a misfit are read again
_LONGEST_STRETCH = 20 * _REACH
_MOST_READINGS = 24
_AS_LIKELY = 1.0  # a difference in cost that decides nothing
_RECURRING = 4.0  # what a fault is spared if the message has it again and again


class _Found(NamedTuple):
    misfit: Misfit
    earlier: "_Found | None"


class _Reading(NamedTuple):
    faults: int
    cost: float
    state: State
    node: Node | None  # of the latest segment
    found: _Found | None
    earlier: "_Reading | None"


def fit(structure: Slot, keys: Sequence[Key], progress: Progress = unwatched) -> Fit:
    """`keys` starts with UNH and ends with UNT."""
    if len(keys) < SHORT:
        return _short_fit(structure, tuple(keys))
    return _fit(structure, keys, progress)


def sound_nodes(
    structure: Slot, keys: Sequence[Key], progress: Progress = unwatched
) -> list[Node | None] | None:
    """The quick way, which takes the nearest slot each time and gives up at the first misfit."""
    grammar = grammar_of(structure)
    state: State | None = grammar.start
    nodes: list[Node | None] = []
    while state:
        nodes.append(state[0])
        if len(nodes) == len(keys):
            return nodes
        if len(nodes) % 1024 == 0:
            progress(len(nodes) / len(keys))
        state = grammar.sound_step(state, keys[len(nodes)])
    return None


def _fit(structure: Slot, keys: Sequence[Key], progress: Progress = unwatched) -> Fit:
    fitter = _Fitter(grammar_of(structure), keys, progress)
    nodes, misfits = fitter.fit()
    # A mapping makes the same mistake in every group, so mixed readings are tried again.
    kinds = Counter(map(fitter.kind_of, misfits))
    if len(kinds) > 1 and (commonest := kinds.most_common(1)[0])[1] > 1:
        fitter.recurring = commonest[0]
        nodes, misfits = fitter.fit()
    return Fit(nodes, without_echoes(misfits, keys))


_short_fit = lru_cache(maxsize=1024)(_fit)


class _Fitter:
    def __init__(self, grammar: Grammar, keys: Sequence[Key], progress: Progress) -> None:
        self._grammar, self._keys, self._progress = grammar, keys, progress
        self._statistics = TagStatistics(keys)
        self._costs: dict[tuple[Node, Key, tuple[Key, ...]], list[tuple[Move, float]]] = {}
        self.recurring: tuple[object, ...] = ()

    def kind_of(self, misfit: Misfit) -> tuple[object, ...]:
        tag = misfit.slot.first_tag if misfit.slot else self._keys[misfit.at].tag
        return misfit.code, tag, misfit.swapped_with is None

    def fit(self) -> Fit:
        keys, state = self._keys, self._grammar.start
        nodes: list[Node | None] = [state[0]]
        recent = [state]  # the states since the last settled reading
        misfits: list[Misfit] = []
        while (index := len(nodes)) < len(keys):
            if index % 1024 == 0:
                self._progress(index / len(keys))
                del recent[:-_REACH]
            if following := self._grammar.sound_step(state, keys[index]):
                state = following
                nodes.append(state[0])
                recent.append(state)
                continue
            back = min(len(recent), _REACH) - 1
            del nodes[index - back :]
            best = self._best_reading(recent[-1 - back], index - back, index)
            nodes += reversed([*_nodes_of(best)])
            misfits += reversed([*_misfits_of(best)])
            state = best.state
            recent = [state]
        return Fit(nodes, misfits)

    def _best_reading(self, state: State, start: int, trouble: int) -> _Reading:
        beam = [_Reading(0, 0, state, None, None, None)]
        swapped: list[_Reading] = []  # these have read one segment ahead
        for index in range(start, len(self._keys)):
            self._progress(index / len(self._keys))
            fewest = beam[0].faults
            readings, swapped = swapped, [*self._swaps(beam, index)]
            for reading in beam:
                readings += self._steps(reading, index, fewest + 1 - reading.faults)
            if index + 1 == len(self._keys):  # the UNT must be reached, whatever is missing
                readings = readings or [*self._steps(beam[0], index, len(self._keys) + SHORT)]
            else:
                readings += self._strays(beam, index)
            beam = _best_of(readings) or beam
            if beam[0].faults > fewest:
                trouble = max(trouble, index)
            is_calm = index - trouble >= _REACH
            if is_calm or (index - start > _LONGEST_STRETCH and beam[0].faults == fewest):
                break
        return beam[0]

    def _steps(self, reading: _Reading, index: int, spare: int) -> Iterator[_Reading]:
        """The readings in which the segment has a slot, with at most `spare` more faults.

        The best reading so far may skip any number of slots.
        """
        key = self._keys[index]
        yield from self._moves(reading, key, index, SHORT if spare > 0 else 0)
        for tag in key.resembles:
            misfit = Misfit(Slip.MISPLACED, index, meant=tag)
            cost = likelihood.FAR_FETCHED if key.is_far_fetched else likelihood.MISTYPED
            corrected = self._with(reading, misfit, cost)
            yield from self._moves(corrected, Key(tag), index, spare - 1, reading)
        if key.refusing:
            cost = likelihood.QUALIFIER_OF_ANOTHER if key.variants else likelihood.MISTYPED
            corrected = self._with(reading, Misfit(Slip.WRONG_QUALIFIER, index), cost)
            any_variant = Key(key.tag, variants=key.refusing, unsuited=key.unsuited)
            yield from self._moves(corrected, any_variant, index, spare - 1, reading)

    def _moves(
        self, reading: _Reading, key: Key, index: int, spare: int, earlier: _Reading | None = None
    ) -> Iterator[_Reading]:
        node, counts = reading.state
        near = tuple(self._keys[max(index - 2, 0) : index + 2])
        for move, cost in self._costed_moves(node, key, near):
            if move.faults > spare:
                break
            each, kept = reading, counts[: move.level]
            if move.faults or move.owed:
                for lost in (*move.unmet(counts), *move.missing):
                    each = self._with(each, Misfit(Slip.MISSING, index, lost), 0)
            if slot := move.repeated:
                count = counts[move.level] >> move.shift & COUNT
                # Counts that cannot reach their limit stand still, so that readings can merge.
                is_tight = slot.repeats <= self._statistics.tags[slot.first_tag] + 1
                raised = min(count, slot.repeats) + 1 if is_tight else 1
                kept += (counts[move.level] + (raised - count << move.shift),)
                if count >= slot.repeats and move.trigger:
                    continue
                if count == slot.repeats:  # only the first one too many is reported
                    each = self._too_many(each, slot, index)
            state = (move.target, kept + move.fresh)
            cost += each.cost
            yield _Reading(each.faults, cost, state, move.target, each.found, earlier or reading)

    def _too_many(self, reading: _Reading, slot: Slot, index: int) -> _Reading:
        code = Slip.TOO_MANY_GROUP_REPEATS if slot.children else Slip.TOO_MANY_REPEATS
        before, key = self._keys[index - 1 : index + 1]
        cost = likelihood.REPEATED_ALIKE if key == before else likelihood.REPEATED
        cost = likelihood.COPIED if key.is_copy else cost
        return self._with(reading, Misfit(code, index, slot), cost)

    def _costed_moves(
        self, node: Node, key: Key, near: tuple[Key, ...]
    ) -> list[tuple[Move, float]]:
        if (costed := self._costs.get((node, key, near))) is None:
            costed = self._costs[node, key, near] = [
                (move, self._cost_of(move, node.path[-1].name, key, near))
                for move in self._grammar.moves(node, key)
            ]
        return costed

    def _cost_of(self, move: Move, before: str, key: Key, near: tuple[Key, ...]) -> float:
        statistics, cost = self._statistics, cost_of_home(key, move.target.home)
        cost += likelihood.UNSUITED if move.target.path[-1] in key.unsuited else 0
        for slot in move.missing:
            lost = Key(slot.first_tag)
            cost += statistics.cost_of_step(before, lost, near)
            before = lost.tag
            if slot.is_mandatory and slot is not move.repeated:
                cost += likelihood.MANDATORY_MISSING
            elif move.trigger:
                cost += statistics.cost_of_lost_trigger(before, key)
                cost += cost_of_home(lost, move.trigger.home)
        return cost + statistics.cost_of_step(before, key, near)

    def _strays(self, beam: list[_Reading], index: int) -> Iterator[_Reading]:
        key = self._keys[index]
        for reading in beam:
            if self._goes_with_stray(reading, index):
                yield reading._replace(cost=reading.cost + likelihood.WITH_STRAY, earlier=reading)
            moves = self._grammar.moves(reading.state[0], key) if key.variants else []
            is_expected = moves and not moves[0].faults
            cost = likelihood.STRAY_VARIANT if is_expected else likelihood.STRAY
            each = self._with(reading, Misfit(Slip.MISPLACED, index), cost)
            yield _Reading(each.faults, each.cost, each.state, None, each.found, reading)
            if key.is_copy and (node := reading.node) and self._cannot_follow_itself(node, key):
                each = self._too_many(reading, node.path[-1], index)
                yield each._replace(earlier=reading)

    def _goes_with_stray(self, reading: _Reading, index: int) -> bool:
        """A group in the wrong place is one fault, however many segments it has."""
        if (
            reading.node
            or not reading.found
            or self._grammar.sound_step(reading.state, self._keys[index])
        ):
            return False
        return self._keys[index].tag in self._grammar.members.get(
            self._keys[reading.found.misfit.at].tag, ()
        )

    def _cannot_follow_itself(self, node: Node, key: Key) -> bool:
        """Such as the trigger of a group that needs more than its trigger."""
        return all(move.faults for move in self._grammar.moves(node, key) if move.target is node)

    def _swaps(self, beam: list[_Reading], index: int) -> Iterator[_Reading]:
        if index + 2 >= len(self._keys) or self._keys[index].tag == self._keys[index + 1].tag:
            return
        this, following = self._keys[index : index + 2]
        for reading in beam:
            if reading.faults > beam[0].faults:
                break
            # Blame the first that a receiver cannot take.
            is_taken = self._grammar.sound_step(reading.state, this) is not None
            misfit = Misfit(Slip.MISPLACED, index + is_taken, swapped_with=index + (not is_taken))
            for first in self._moves(reading, following, index, 0):
                for second in self._moves(first, this, index + 1, 0):
                    if second.faults == reading.faults:
                        each = self._with(second, misfit, likelihood.SWAPPED)
                        halfway = first._replace(node=second.node)
                        yield each._replace(node=first.node, earlier=halfway)

    def _with(self, reading: _Reading, misfit: Misfit, cost: float) -> _Reading:
        if self.recurring and self.kind_of(misfit) == self.recurring:
            cost -= _RECURRING
        faults, so_far, state, node, found, earlier = reading
        return _Reading(faults + 1, so_far + cost, state, node, _Found(misfit, found), earlier)


def _best_of(readings: list[_Reading]) -> list[_Reading]:
    """The best in each state, best first, and none that is two faults behind."""
    readings.sort(key=itemgetter(0, 1))
    best: dict[State, _Reading] = {}
    for each in readings:
        if each.faults > readings[0].faults + 1 or len(best) == _MOST_READINGS:
            break
        better = best.setdefault(each.state, each)
        if each.faults == better.faults and each.cost - better.cost < _AS_LIKELY:
            best[each.state] = _with_rival(better, each.found)
    return list(best.values())


def _with_rival(reading: _Reading, other: _Found | None) -> _Reading:
    found = reading.found
    if not (found and other) or found.misfit.rival or found.earlier is not other.earlier:
        return reading
    if _claim(found.misfit) == _claim(other.misfit):
        return reading
    return reading._replace(found=_Found(found.misfit._replace(rival=other.misfit), found.earlier))


def _claim(misfit: Misfit) -> tuple[object, ...]:
    """What is to be mended, whichever slot or code goes with it."""
    lost = misfit.slot.label if misfit.slot and misfit.code == Slip.MISSING else ""
    return misfit.at, lost, misfit.meant


def _nodes_of(reading: _Reading) -> Iterator[Node | None]:
    while reading.earlier:
        yield reading.node
        reading = reading.earlier


def _misfits_of(reading: _Reading) -> Iterator[Misfit]:
    found = reading.found
    while found:
        yield found.misfit
        found = found.earlier
