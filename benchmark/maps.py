"""How much of the floor the arena keeps, on every Nav2 map in a folder and its subfolders.

    python -m benchmark.maps FOLDER

The share is measured twice: by the product, and here by plain geometry that has nothing in common
with it. The robot's ways are checked in the same manner.
"""

import argparse
import logging
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.spatial import cKDTree

from olfactory_pursuit import InputError, Settings, load_world
from olfactory_pursuit.model import Arena
from olfactory_pursuit.model.maps import floor_pixels, floor_plan

Points = NDArray[np.float64]


class Walls:
    """The map's pixels of wall, as exact squares."""

    def __init__(self, settings: Settings) -> None:
        self.grid, floor = floor_pixels(settings)
        self.floor = np.pad(floor, 1)
        self._centres = np.argwhere(ndimage.binary_dilation(self.floor) & ~self.floor) - 0.5
        self._tree = cKDTree(self._centres)

    def distances(self, points: Points) -> NDArray[np.float64]:
        """From points on the floor, with (x, y) along the last axis."""
        at = np.stack(self.grid.to_pixels(points[..., 0], points[..., 1])[::-1], axis=-1)
        nearest = self._centres[self._tree.query(at, k=4)[1]]
        gaps = np.maximum(abs(nearest - at[..., None, :]) - 0.5, 0)
        return np.asarray(np.linalg.norm(gaps, axis=-1).min(axis=-1) * self.grid.resolution)


def places_of(arena: Arena) -> Points:
    """At [y, x], and not a number where the robot does not go."""
    places = np.full((*arena.free.shape, 2), np.nan)
    for y, x in np.argwhere(arena.free & ~arena.keepout).tolist():
        places[y, x] = arena.place_in((x, y))
    return places


def tightest_way(arena: Arena, walls: Walls) -> float:
    """The least distance to a wall from any straight way between two neighbours' places."""
    places, ways = places_of(arena), []
    for starts, ends in ((places[1:], places[:-1]), (places[:, 1:], places[:, :-1])):
        is_way = np.isfinite(starts + ends).all(axis=2)
        ways.append(np.linspace(starts[is_way], ends[is_way], int(arena.cell / 0.02) + 2))
    return float(walls.distances(np.concatenate(ways, axis=1)).min())


def share_kept(arena: Arena, walls: Walls, radius: float) -> float:
    """Of the pixels that the robot's centre can get to: in a free cell, in sight of its place."""
    grid, (rows, columns) = walls.grid, np.nonzero(walls.floor)
    points = np.stack(grid.to_frame(columns - 0.5, rows - 0.5), axis=1)
    has_room = np.zeros_like(walls.floor)
    is_near = (
        ndimage.distance_transform_edt(walls.floor)[rows, columns] < radius / grid.resolution + 1
    )
    has_room[rows, columns] = ~is_near
    has_room[rows[is_near], columns[is_near]] = walls.distances(points[is_near]) >= radius
    parts = ndimage.label(has_room, np.ones((3, 3)))[0]
    column, row = (int(each + 1) for each in grid.to_pixels(*arena.place_in(arena.centre)))
    is_reached = parts[rows, columns] == parts[row, column]
    points = points[is_reached]

    x, y = ((points - arena.corner) / arena.cell).astype(int).T
    places = places_of(arena)[y.clip(0, arena.height - 1), x.clip(0, arena.width - 1)]
    is_held = np.isfinite(places[:, 0])
    starts, ends, is_seen = points[is_held], places[is_held], np.ones(is_held.sum(), np.bool_)
    for share in np.linspace(0, 1, int(2 * arena.cell / grid.resolution) + 2):
        column, row = grid.to_pixels(*(starts + share * (ends - starts)).T)
        is_seen &= walls.floor[(row + 1).astype(int), (column + 1).astype(int)]
    return float(is_seen.sum() / len(points))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--radius", type=float, default=0.15)
    parser.add_argument("--cells", type=float, nargs="+", default=[0.25, 0.35, 0.5])
    arguments = parser.parse_args()
    logging.disable()
    headings = [f"kept at {cell:g} m (checked)" for cell in arguments.cells]
    print("| map |", " | ".join(headings), "| tightest way | longest to build |")
    print("|---" * (len(headings) + 3) + "|")
    for path in sorted(arguments.folder.rglob("*.yaml")):
        shares, gaps, seconds = [], [], []
        try:
            for cell in arguments.cells:
                values = {"arena.map": path, "arena.cell": cell, "drive.radius": arguments.radius}
                settings, began = load_world("office", values), time.process_time()
                arena = Arena.from_settings(settings)
                seconds.append(time.process_time() - began)
                walls, kept = Walls(settings), floor_plan(settings).coverage.floor_kept
                shares.append(f"{kept:.1%} ({share_kept(arena, walls, arguments.radius):.1%})")
                gaps.append(tightest_way(arena, walls))
            row = f"{' | '.join(shares)} | {min(gaps):.3f} m | {max(seconds):.1f} s"
        except InputError as error:
            row = str(error)
        print(f"| {path.relative_to(arguments.folder)} | {row} |", flush=True)


if __name__ == "__main__":
    main()
