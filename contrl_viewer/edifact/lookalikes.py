"""Messages that differ only in their digits.

One program writes a batch, so it has few shapes, and what is found out about the structure of one
message holds for thousands.
"""

from collections.abc import Callable, Sequence
from operator import itemgetter

from contrl_viewer.edifact.tokenizer import Tokenizer

_DIGITS = b"0123456789"
_AS_ZEROS = bytes.maketrans(_DIGITS, b"0" * len(_DIGITS))
_LONGEST = 8000  # bytes
_MOST_SHAPES = 2000
_QUALIFIER = len("RFF+"), len("RFF+AAA")


class Lookalikes:
    def __init__(self, tokenizer: Tokenizer, starts: Sequence[int], stops: Sequence[int]) -> None:
        self._tokenizer = tokenizer
        self._qualifiers: dict[int, Callable[[bytes], object]] = {}
        self._data, self._starts, self._stops = tokenizer.data, starts, stops
        self._may_compare = set(tokenizer.characters.special).isdisjoint(_DIGITS)
        self._shapes: dict[bytes, int] = {}
        self._models: list[int | None] = [None] * len(starts)

    def model_of(self, index: int) -> int:
        """The index of the message that stands for all like this one. It may be its own."""
        if (model := self._models[index]) is None:
            start, stop, model = self._starts[index], self._stops[index], index
            if self._may_compare and stop - start <= _LONGEST:
                if len(self._shapes) >= _MOST_SHAPES:
                    self._shapes = {}
                model = self._shapes.setdefault(self._data[start:stop].translate(_AS_ZEROS), index)
            self._models[index] = model
        return model

    def outline_of(self, index: int) -> object:
        """Equal for lookalikes whose segments also have the same qualifiers."""
        if (model := self.model_of(index)) == index:
            return index
        if model not in self._qualifiers:
            first, (start, end) = self._starts[model], _QUALIFIER
            inner = self._tokenizer.segment_starts(first, self._stops[model])[1:-1]
            slices = (slice(at - first + start, at - first + end) for at in inner)
            self._qualifiers[model] = itemgetter(slice(0), *slices)
        return model, self._qualifiers[model](self._data[self._starts[index] : self._stops[index]])
