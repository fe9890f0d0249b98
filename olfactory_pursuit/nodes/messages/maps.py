"""Maps and blocked cells, to and from messages."""

import array

import numpy as np
from geometry_msgs.msg import Point
from nav_msgs.msg import GridCells, OccupancyGrid
from std_msgs.msg import Header

from ...errors import InputError
from ...model import Arena, Cell
from ...model.maps.occupancy import OCCUPIED, OccupancyMap, check_size
from .codecs import check_frame, yaw_of

KEPT_OUT = 50


def decode_map(grid: OccupancyGrid, frame: str) -> OccupancyMap:
    info = grid.info
    if grid.header.frame_id not in (frame, ""):
        raise InputError(f"it is in the frame {grid.header.frame_id!r}; set arena.frame to that")
    check_size(info.width, info.height)
    if len(grid.data) != info.width * info.height:
        raise InputError("its data do not fit its width and height; check its publisher")
    values = np.maximum(np.array(grid.data, np.int8), -1).reshape(info.height, info.width)
    origin = info.origin.position.x, info.origin.position.y, yaw_of(info.origin.orientation)
    # The message has it in float32, and a file's 0.05 should give the same cells.
    return OccupancyMap(values, float(f"{info.resolution:.7g}"), origin)


def encode_floor(stamped: Header, arena: Arena) -> OccupancyGrid:
    grid = OccupancyGrid(header=stamped)
    grid.info.resolution, grid.info.width, grid.info.height = arena.cell, arena.width, arena.height
    grid.info.origin.position.x, grid.info.origin.position.y = arena.corner
    grid.info.origin.position.z = -arena.cell / 10  # RViz then draws the belief on top of it.
    values = (OCCUPIED * ~arena.floor).astype(np.int8)
    for x, y in arena.kept_out:
        values[y, x] = KEPT_OUT
    grid.data = array.array("b", values.tobytes())
    return grid


def encode_cells(stamped: Header, cells: frozenset[Cell], arena: Arena) -> GridCells:
    points = [Point(x=x, y=y) for x, y in map(arena.position, sorted(cells))]
    return GridCells(header=stamped, cell_width=arena.cell, cell_height=arena.cell, cells=points)


def decode_cells(message: GridCells, frame: str, arena: Arena) -> frozenset[Cell]:
    check_frame(message, frame)
    cells = (arena.cell_at((point.x, point.y)) for point in message.cells)
    return frozenset(cell for cell in cells if cell is not None)
