"""Maps what the robot would do if the target were in plain sight."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from numpy.typing import NDArray

from ...model import MOVES, PursuitModel
from ...policies.tables.q_table import QTable
from ...policies.tables.value_iteration import TOLERANCE
from ...settings import Settings
from ..plots.figures import COLOURS, drawing

MOST_ARROWS_A_SIDE = 26
_COLOUR = {"chase": COLOURS[5], "ambush": COLOURS[4]}


class PolicyMap(NamedTuple):
    """Over the robot's cell, at [y, x], for a target at the centre that is running along +x."""

    move: NDArray[np.int64]
    ambush: NDArray[np.bool_]
    """Where no best move shortens the walk to where the target is now."""
    free: NDArray[np.bool_]
    """Where the target is not yet caught."""

    @property
    def ambush_share(self) -> float:
        return float(self.ambush[self.free].mean())


def policy_map(settings: Settings) -> PolicyMap:
    model = PursuitModel.from_settings(settings.assumed())
    arena, (x, y) = model.arena, model.arena.centre
    dx, dy = model.motion.displacements.T
    running = int(np.argmax(dx * (dy == 0)))
    table = QTable(model, settings.policy.discount).by_landing_cell()[:, :, running, y, x]

    to_x, to_y = np.moveaxis(arena.neighbours(), -1, 0)
    rows, columns = np.indices((arena.height, arena.width, 1))[:2]
    q = np.where((to_x == columns) & (to_y == rows), -1, table[to_y, to_x])
    is_best = q >= q.max(axis=2, keepdims=True) * (1 - 100 * TOLERANCE)
    distance = np.abs(arena.shortest(columns - x, rows - y)).sum(axis=0)
    nearer = is_best & (distance[to_y, to_x, 0] < distance)
    ambush = ~nearer.any(axis=2)
    move = np.where(ambush, is_best.argmax(axis=2), nearer.argmax(axis=2))
    return PolicyMap(move, ambush, ~model.captured((x, y)))


def draw_policy_maps(worlds: Sequence[Settings], path: Path) -> list[PolicyMap]:
    maps = [policy_map(settings) for settings in worlds]
    with drawing(path, (6 * len(worlds), 6.7)) as figure:
        for axes, settings, found in zip(
            figure.subplots(1, len(worlds)), worlds, maps, strict=True
        ):
            _draw(axes, settings, found)
        key = [
            Patch(color=_COLOUR["chase"], alpha=0.4, label="chase: a best move closes in"),
            Patch(color=_COLOUR["ambush"], alpha=0.4, label="ambush: none does"),
        ]
        figure.legend(handles=key, loc="lower center", ncol=2)
        figure.supxlabel(" \n ")  # Makes room for the legend, which the layout does not count.
        figure.suptitle("The robot's best move from each cell, if it could see the target (red)")
    return maps


def _draw(axes: Axes, settings: Settings, found: PolicyMap) -> None:
    cell, (height, width) = settings.arena.cell, found.move.shape
    x, y = (np.arange(width) - width // 2) * cell, (np.arange(height) - height // 2) * cell
    for name, where in (("chase", ~found.ambush), ("ambush", found.ambush)):
        layer = np.zeros((height, width, 4), np.uint8)
        layer[where & found.free] = (*bytes.fromhex(_COLOUR[name][1:]), 102)
        edges = (x[0] - cell / 2, x[-1] + cell / 2, y[0] - cell / 2, y[-1] + cell / 2)
        axes.imshow(layer, origin="lower", extent=edges, interpolation="nearest")

    stride = -(-max(width, height) // MOST_ARROWS_A_SIDE)
    rows, columns = np.nonzero(found.free)
    shown = ((rows - height // 2) % stride == 0) & ((columns - width // 2) % stride == 0)
    rows, columns = rows[shown], columns[shown]
    dx, dy = np.array(MOVES)[found.move[rows, columns]].T
    size: dict[str, Any] = {"scale_units": "xy", "angles": "xy", "pivot": "middle"}
    axes.quiver(x[columns], y[rows], dx, dy, scale=1.5 / stride / cell, width=0.003, **size)
    axes.quiver(0, 0, 1, 0, scale=0.7 / stride / cell, color="#d00000", width=0.011, **size)
    axes.grid(False)
    persistence = settings.target.persistence
    axes.set(
        title=f"τp = {persistence:g} s: ambush in {found.ambush_share:.0%} of cells",
        xlabel="robot − target, x (m)",
        ylabel="robot − target, y (m)",
    )
