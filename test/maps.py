"""Small maps, drawn as text."""

import itertools
import logging
import math
import subprocess

import numpy as np
from PIL import Image

from olfactory_pursuit.cli.main import main

from .support import world

YAML = {"resolution": 1, "origin": "[0, 0, 0]", "negate": 0}
YAML |= {"occupied_thresh": 0.65, "free_thresh": 0.196}
SHADES = {".": 254, "#": 0, "?": 205}
# The last row is y = 0. The cell at the top right is shut off.
TWO_ROOMS = """
    ....#....#.
    ....#....##
    ....#......
    ....#..#...
    ....#......
    ...........
"""


def write_map(folder, drawing=TWO_ROOMS, name="map.pgm", **entries):
    if isinstance(drawing, str):
        drawing = np.array([[SHADES[mark] for mark in row] for row in drawing.split()], np.uint8)
    Image.fromarray(drawing).save(folder / name)
    lines = {"image": name, **YAML, **entries}
    path = folder / "map.yaml"
    path.write_text("".join(f"{k}: {v}\n" for k, v in lines.items() if v is not None))
    return path


def mapped(path, values=None):
    return world({"arena.map": str(path), "target.persistence": 4, **(values or {})})


def command(capsys, *words):
    """As `support.run`, but in this process."""
    code = main([*map(str, words)])
    logging.disable(logging.NOTSET)  # A refusal switches it off.
    return subprocess.CompletedProcess(words, code, *capsys.readouterr())


class Building:
    """Six rooms of 3 × 3 m in two rows, turned and shifted. The last room has no door.

    Doors join rooms 0, 1, 4 and 3 in a ring, and 1 to 2. Walls are one pixel thick, or so.
    """

    ROOM, PIXEL, SIDE = 3.0, 0.05, 240
    DOORS = ((0, 1), (1, 4), (3, 4), (0, 3), (1, 2))

    def __init__(self, door, turn=0.0, shift=0j):
        self.turn, self.middle = np.exp(1j * turn), 6 + 6j + shift
        rows, columns = np.indices((self.SIDE, self.SIDE))
        at = ((columns + 0.5 + 1j * (rows + 0.5)) * self.PIXEL - self.middle) / self.turn + 4.5 + 3j
        half = self.PIXEL / 2 * max(abs(math.cos(turn)), abs(math.sin(turn))) + 1e-9
        is_wall = np.zeros(at.shape, bool)
        for along in (at.real, at.imag):
            is_wall |= abs((along + 1.5) % self.ROOM - 1.5) <= half
        for pair in self.DOORS:
            is_wall &= abs(at - self._local(*pair)) > door / 2 + self.PIXEL / math.sqrt(2)
        is_inside = (abs(at.real - 4.5) <= 4.5 + half) & (abs(at.imag - 3) <= 3 + half)
        self.pixels = np.where(is_inside, np.where(is_wall, 0, 254), 205).astype(np.uint8)[::-1]

    def write(self, folder, **entries):
        return write_map(folder, self.pixels, resolution=self.PIXEL, **entries)

    def point(self, *rooms):
        """The middle of a room, or of the wall between two."""
        at = (self._local(*rooms) - 4.5 - 3j) * self.turn + self.middle
        return at.real, at.imag

    def room_at(self, point):
        at = (complex(*point) - self.middle) / self.turn + 4.5 + 3j
        return int(at.real // self.ROOM + 3 * (at.imag // self.ROOM))

    def joined_rooms(self, arena):
        """The pairs of rooms between which the robot makes a move."""
        cells = map(tuple, np.argwhere(arena.free & ~arena.keepout)[:, ::-1].tolist())
        pairs = (
            {self.room_at(arena.place_in(each)) for each in (cell, arena.after_move(cell, move))}
            for cell, move in itertools.product(cells, (0, 2))
        )
        return {tuple(sorted(pair)) for pair in pairs if len(pair) == 2}

    def _local(self, *rooms):
        return np.mean([complex(room % 3 + 0.5, room // 3 + 0.5) * self.ROOM for room in rooms])
