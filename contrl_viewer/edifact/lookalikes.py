"""Messages that differ only in their digits.

One program writes a batch, so it has few shapes, and what is found out about the structure of one
message holds for thousands.
"""

from collections.abc import Sequence

from contrl_viewer.edifact.tokenizer import Tokenizer

_DIGITS = b"0123456789"
_AS_ZEROS = bytes.maketrans(_DIGITS, b"0" * len(_DIGITS))
_LONGEST = 8000  # bytes
_MOST_SHAPES = 2000


class Lookalikes:
    def __init__(self, tokenizer: Tokenizer, starts: Sequence[int], stops: Sequence[int]) -> None:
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
