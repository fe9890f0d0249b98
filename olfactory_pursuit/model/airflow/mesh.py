"""The floor as the air sees it: nodes, and links between those that no wall parts."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..arena import Arena

MAX_NODES = 10_500


@dataclass(frozen=True, eq=False)
class Mesh:
    """A node is a cell. On a large floor it is the part of a square of cells that hangs together.

    So the work of a step is bounded, and still no odor passes through a wall.
    """

    node_at: NDArray[np.int64]
    """[y, x] → the node, or −1 off the floor."""
    tails: NDArray[np.uint32]
    """[link] → the node at its lower end."""
    heads: NDArray[np.uint32]
    axes: NDArray[np.uint32]
    """[link] → 0 if it runs along x, and 1 along y."""
    widths: NDArray[np.float64]
    """[link] → how much of the side between its nodes is open, from 0 to 1."""
    cells: NDArray[np.int64]
    """[node] → how many cells it holds."""
    spacing: float
    """Between nodes, in metres."""

    @classmethod
    def of(cls, arena: Arena) -> "Mesh":
        floor = arena.floor
        rows, columns = np.nonzero(floor)
        number = np.cumsum(floor).reshape(floor.shape) - 1
        ahead = arena.neighbours()[floor][:, [0, 2]]
        tails, axes = np.indices((len(rows), 2)).reshape(2, -1)
        heads = number[ahead[..., 1], ahead[..., 0]].ravel()

        side = math.ceil(math.sqrt(len(rows) / MAX_NODES))
        square = rows // side * arena.width + columns // side
        inner = square[tails] == square[heads]
        joined = sparse.coo_matrix(
            (np.ones(inner.sum()), (tails[inner], heads[inner])), (len(rows),) * 2
        )
        nodes = connected_components(joined, directed=False)[1].astype(np.int64)
        crossings = np.stack([nodes[tails], nodes[heads], axes], axis=1)[~inner]
        links, counts = np.unique(crossings, axis=0, return_counts=True)
        tails, heads, axes = np.ascontiguousarray(links.T, np.uint32)
        node_at = np.where(floor, nodes[number], -1)
        return cls(
            node_at, tails, heads, axes, counts / side, np.bincount(nodes), side * arena.cell
        )

    @property
    def size(self) -> int:
        return len(self.cells)

    @property
    def is_at_wall(self) -> NDArray[np.bool_]:
        sides = sum(np.bincount(ends, self.widths, self.size) for ends in (self.tails, self.heads))
        return np.asarray(sides < 4 - 1e-9)

    def plane(self, by_node: NDArray[Any]) -> NDArray[np.float32]:
        """At [y, x], with zero off the floor."""
        return np.append(by_node, 0).astype(np.float32)[self.node_at]

    def totals(self, plane: NDArray[Any]) -> NDArray[np.float64]:
        """The sum over each node's cells."""
        sums = np.bincount(self.node_at.ravel() + 1, plane.ravel(), self.size + 1)
        return np.asarray(sums[1:], np.float64)
