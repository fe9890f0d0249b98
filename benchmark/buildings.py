"""Invents buildings, each from a seed: rooms, corridors, doors and furniture, as Nav2 maps.

python -m benchmark.buildings FOLDER [--first 0] [--count 10]
"""

import argparse
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

# All lengths are in pixels.
RESOLUTION = 0.05
WALL, NARROWEST_ROOM = 4, 50
# Every passage is this wide. A door and the way round furniture have to let the robot through.
PASSAGE = 18


class Box(NamedTuple):
    left: int
    bottom: int
    right: int
    top: int

    @property
    def pixels(self) -> tuple[slice, slice]:
        return slice(self.bottom, self.top), slice(self.left, self.right)

    def side(self, axis: int) -> int:
        return self[axis + 2] - self[axis]

    def between(self, axis: int, low: int, high: int) -> "Box":
        edges = list(self)
        edges[axis], edges[axis + 2] = low, high
        return Box(*edges)


def building(seed: int) -> NDArray[np.bool_]:
    """Whether each pixel, at [y, x], is floor. It is 10 to 20 m long and 6 to 12 m wide."""
    rng = np.random.default_rng(seed)
    width, height = 2 * int(rng.integers(100, 200)), 2 * int(rng.integers(60, 120))
    floor = np.zeros((height + 2 * WALL, width + 2 * WALL), np.bool_)
    whole, largest = Box(WALL, WALL, WALL + width, WALL + height), rng.uniform(14, 45)
    halls, wings = [], [whole]
    if rng.random() < 0.6:
        wide = 2 * int(rng.integers(14, 22))
        room_on_both = height >= 2 * (NARROWEST_ROOM + WALL) + wide + 2
        at = WALL + (
            _even(rng, NARROWEST_ROOM + WALL, height - NARROWEST_ROOM - WALL - wide)
            if room_on_both
            else 0
        )
        halls = [whole.between(1, at, at + wide)]
        wings = [whole.between(1, at + wide + WALL, whole.top)]
        wings += [whole.between(1, WALL, at - WALL)] * room_on_both
    rooms = [room for wing in wings for room in _split(rng, wing, largest / RESOLUTION**2)]
    for box in halls + rooms:
        floor[box.pixels] = True
    _open_doors(rng, floor, halls + rooms, len(halls))
    for room in rooms:
        _furnish(rng, floor, room)
    return np.ascontiguousarray(floor.T if rng.random() < 0.25 else floor)


def save(floor: NDArray[np.bool_], path: Path) -> Path:
    """Writes the map's YAML file at `path`, and its picture beside it."""
    image = path.with_suffix(".png")
    Image.fromarray(np.where(floor[::-1], 254, 0).astype(np.uint8)).save(image, optimize=True)
    edge = -WALL * RESOLUTION
    path.write_text(
        f"image: {image.name}\nmode: trinary\nresolution: {RESOLUTION}\n"
        f"origin: [{edge:g}, {edge:g}, 0.0]\n"
        "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n",
        encoding="utf-8",
    )
    return path


def _even(rng: np.random.Generator, low: int, high: int) -> int:
    return 2 * int(rng.integers(low // 2, high // 2 + 1))


def _split(rng: np.random.Generator, box: Box, largest: float) -> list[Box]:
    axis = int(box.side(1) > box.side(0))
    if box.side(0) * box.side(1) < largest or box.side(axis) < 2 * NARROWEST_ROOM + WALL:
        return [box]
    low, high = box[axis], box[axis + 2]
    at = _even(rng, low + NARROWEST_ROOM, high - NARROWEST_ROOM - WALL)
    halves = box.between(axis, low, at), box.between(axis, at + WALL, high)
    return [room for half in halves for room in _split(rng, half, largest)]


def _open_doors(
    rng: np.random.Generator, floor: NDArray[np.bool_], rooms: list[Box], halls: int
) -> None:
    """A door wherever it joins two parts of the building, the corridor's first, and a few more."""
    walls = []
    for i, one in enumerate(rooms):
        for j, other in enumerate(rooms):
            for axis in range(2):
                low, high = max(one[1 - axis], other[1 - axis]), min(one[3 - axis], other[3 - axis])
                if one[axis + 2] + WALL == other[axis] and high - low >= PASSAGE + 12:
                    wall = one.between(axis, one[axis + 2], other[axis])
                    walls.append(
                        (rng.random() - (min(i, j) < halls), i, j, wall, 1 - axis, low, high)
                    )
    parts = np.arange(len(rooms))
    for _, i, j, wall, along, low, high in sorted(walls):
        if parts[i] != parts[j] or rng.random() < 0.25:
            parts[parts == parts[j]] = parts[i]
            wide = min(_even(rng, PASSAGE, PASSAGE + 10), high - low - 8)
            at = _even(rng, low + 4, high - 4 - wide)
            floor[wall.between(along, at, at + wide).pixels] = True


def _furnish(rng: np.random.Generator, floor: NDArray[np.bool_], room: Box) -> None:
    """Tables and cupboards, where they leave no gap too narrow for the robot."""
    for _ in range(int(rng.integers(0, 7))):
        piece = room
        for axis in range(2):
            side, low, high = _even(rng, 8, 30), room[axis], room[axis + 2]
            at = int(
                rng.choice([low, high - side, _even(rng, low, high - side)], p=(0.2, 0.2, 0.6))
            )
            piece = piece.between(axis, at, at + side)
        tried = floor.copy()
        tried[piece.pixels] = False
        centres = ndimage.minimum_filter(tried, PASSAGE - 1)
        is_wide = (ndimage.maximum_filter(centres, PASSAGE - 1) == tried).all()
        if is_wide and ndimage.label(centres)[1] == 1:
            floor[:] = tried


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=10)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for seed in range(arguments.first, arguments.first + arguments.count):
        print(save(building(seed), arguments.folder / f"building_{seed}.yaml"))


if __name__ == "__main__":
    main()
