"""The pieces that a route is made of: from each cell, a short way to each cell a few moves off."""

import functools
import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...jit import kernel
from ...model import MOVES, PursuitModel

Integers = NDArray[np.int64]
NO_LEG = -1
# The heading of a robot that has not moved yet.
NO_HEADING = len(MOVES)
SHAPE, MIDDLE, END = range(3)


class Legs(NamedTuple):
    moves: Integers
    """[shape] → its moves."""
    durations: NDArray[np.float64]
    """[heading before it, shape] → the steps that it takes, with its turns."""
    from_cell: NDArray[np.int32]
    """[cell, i] → SHAPE, and the cells MIDDLE and END. After the last leg comes NO_LEG."""
    after: Integers
    """[cell, move] → the cell that it leads to, or the same one if it is blocked."""

    @classmethod
    def build(cls, model: PursuitModel, length: int, costs: NDArray[np.float64]) -> "Legs":
        """`costs` has the steps of each move, at [heading, move]."""
        moves, kinds = _shapes(length, bool(costs.max() > 1))
        durations = costs[:, moves[:, 0]] + costs[moves[:, :-1], moves[:, 1:]].sum(axis=1)
        after = (model.arena.neighbours(model.obstacles) @ (1, model.arena.width)).reshape(-1, 4)
        from_cell = np.full((len(after), kinds.max() + 2, 3), NO_LEG, np.int32)
        _lay(after, np.flatnonzero(model.arena.floor), moves, kinds, from_cell)
        return cls(moves, np.ascontiguousarray(durations), from_cell, after)


@functools.cache
def _shapes(length: int, turns_take_time: bool) -> tuple[Integers, Integers]:
    """All ways of so many moves that never turn back, by kind, and of each the straightest first.

    Ways of a kind end in the same cell. Where turns take time, they also set off alike.
    """

    def kind(way: tuple[int, ...]) -> tuple[int, ...]:
        return (*np.array(MOVES)[list(way)].sum(axis=0), way[0] * turns_take_time)

    quadrants = itertools.product((0, 1), (2, 3))
    ways = {way for moves in quadrants for way in itertools.product(moves, repeat=length)}
    ordered = sorted(ways, key=lambda way: (kind(way), np.count_nonzero(np.diff(way)), way))
    is_new = [kind(one) != kind(other) for one, other in itertools.pairwise(ordered)]
    return np.array(ordered, np.int64), np.cumsum([0, *is_new], dtype=np.int64)


@kernel
def _lay(
    after: Integers, cells: Integers, moves: Integers, kinds: Integers, from_cell: NDArray[np.int32]
) -> None:
    """Of each kind, the first shape that is open."""
    length = moves.shape[1]
    for cell in cells:
        count, found = 0, -1
        for shape in range(len(moves)):
            if kinds[shape] == found:
                continue
            at, middle, made = cell, cell, 0
            while made < length and after[at, moves[shape, made]] != at:
                at, made = after[at, moves[shape, made]], made + 1
                middle = at if made == length // 2 else middle
            if made == length:
                from_cell[cell, count, SHAPE], from_cell[cell, count, MIDDLE] = shape, middle
                from_cell[cell, count, END] = at
                count, found = count + 1, kinds[shape]
