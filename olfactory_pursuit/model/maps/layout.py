"""Which cells are free, and the robot's place in each.

One rule holds throughout: if two neighbours are both free, the robot fits along the straight way
between their places. So a wall always has blocked cells along it, however thin it is.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from .lattice import Indices, Mask, Points
from .pieces import NONE, Pieces

# A gap is not worth keeping open if the way round is longer by less than this: metres, and cells.
_DETOUR, _DETOUR_CELLS = 2.0, 4
# Less floor than this, in cells, is not worth a way to it.
CRUMB = 0.3


class Layout:
    def __init__(self, pieces: Pieces, places: Points, wanted: Mask) -> None:
        """Frees as many of the wanted cells as the rule allows, those with most floor first."""
        self.pieces, self.lattice, self.clearance = pieces, pieces.lattice, pieces.clearance
        self.detour = max(math.ceil(_DETOUR / self.lattice.cell), _DETOUR_CELLS)
        self.places = places.copy()
        self.held: Indices = np.where(wanted, pieces.at(places), NONE)
        """[cell] → the piece of floor that it stands for, or NONE if it is blocked."""
        rivals = defaultdict(list)
        for step in (1, self.lattice.shape[1]):
            cells = np.flatnonzero((self.held[:-step] != NONE) & (self.held[step:] != NONE))
            fits = self.clearance.fits_along(places[cells], places[cells + step])
            for cell in cells[~fits].tolist():
                rivals[cell].append(cell + step)
                rivals[cell + step].append(cell)
        for cell in sorted(rivals, key=lambda cell: (-pieces.areas[self.held[cell]], cell)):
            if self.held[cell]:
                self.held[rivals[cell]] = NONE

    @property
    def free(self) -> Mask:
        return np.asarray(self.held != NONE).reshape(self.lattice.shape)

    def holds(self, points: Any) -> Any:
        """Whether each point is in a free cell, and not on another piece than the cell's place."""
        held, found = self.held[self.lattice.cells_at(points)], self.pieces.at(points)
        return (held != NONE) & ((found == held) | (found == NONE))

    def regions(self, held: Indices | None = None) -> tuple[Indices, NDArray[np.float64]]:
        """[cell] → its connected region, or 0, and [region] → its floor: now, or as once held."""
        held = self.held if held is None else held
        regions = ndimage.label(held.reshape(self.lattice.shape))[0].ravel()
        return regions, np.asarray(np.bincount(regions, self.pieces.areas[held]), np.float64)

    def keep(self, cells: Mask) -> None:
        self.held[~cells] = NONE

    def free_around(self, cell: int) -> list[int]:
        return [each for each in self.lattice.around(cell) if self.held[each]]

    def walk(self, start: int, steps: int) -> Iterator[int]:
        """The free cells within so many steps, the nearest first."""
        seen, front = {start}, [start]
        for _ in range(steps + 1):
            yield from front
            front = list({to for cell in front for to in self.free_around(cell)} - seen)
            seen.update(front)

    def is_severed_by(self, cells: Iterable[int]) -> bool:
        """Whether the free cells round a clump of these blocked ones have lost touch."""
        blocked = set(cells)
        while blocked:
            clump = [blocked.pop()]
            for cell in clump:
                clump += blocked.intersection(self.lattice.around(cell))
                blocked.difference_update(clump)
            rim = {other for cell in clump for other in self.free_around(cell)}
            rim = {cell for cell in rim if self._floor_near(cell) >= CRUMB}
            for cell in self.walk(min(rim), 2 * len(clump) + self.detour) if rim else ():
                rim.discard(cell)
                if not rim:
                    break
            if rim:
                return True
        return False

    def suitable_places(self, piece: int, neighbours: list[int]) -> Points:
        """Those that keep the rule with these neighbours, the best first."""
        places = self.pieces.good_places(piece)
        return places[self.clearance.fits_along(places[:, None], self.places[neighbours]).all(1)]

    def pieces_in_touch(self, cell: int) -> list[int]:
        """The pieces of a cell, once for each free neighbour that they touch."""
        pieces = self.pieces
        near = (each for at in self.free_around(cell) for each in pieces.touching(self.held[at]))
        return [int(piece) for piece in near if pieces.cells[piece] == cell]

    def try_to_free(self, cell: int) -> bool:
        """It works if the cell has a place that suits all its free neighbours."""
        neighbours, pieces = self.free_around(cell), self.pieces_in_touch(cell)
        for piece in sorted({each for each in pieces if pieces.count(each) == len(neighbours)}):
            if len(places := self.suitable_places(piece, neighbours)):
                self.held[cell], self.places[cell] = piece, places[0]
                return True
        return False

    def _floor_near(self, cell: int) -> float:
        """Next to nothing if the cell is cut off with only a few slivers for company."""
        near = list(self.walk(cell, 3))
        return float(self.pieces.areas[self.held[near]].sum()) if len(near) <= 3 else math.inf
