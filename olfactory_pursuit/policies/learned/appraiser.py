"""What each move is worth, by a network that has learned how many steps are left in one world."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.layout import Floats, empty_planes
from ...belief.kernels.simd import (
    LANES,
    aligned_zeros,
    load,
    multiply_add,
    square_root,
    store,
    total,
    zeros,
)
from ...belief.kernels.state import Belief
from ...jit import kernel, method
from ...model import MOVES, PursuitModel
from ..policy import Scores
from ..quadrants import QUADRANTS, multipliable
from .bayes import chance_of, entropy_of, landing, weigh
from .fovea import HEADINGS, PATCH, Axis, Fovea, sum_columns, sum_rows, wall_facts
from .network import AXIS_FACTS, FACTS, Network, appraise

# The network sees the square roots of probabilities, so that it notices unlikely places too.
# Below SOFTENING they go in linearly.
GAIN, SOFTENING = 4.0, 1e-4
# A level that is less likely than RARE is appraised after just one move, which stands for all.
# Below RAREST it is taken to be worth as much as the level under it.
RARE, RAREST = 0.02, 1e-4
# After the facts of the axes.
BIAS, WALK, SPREAD, ENTROPY, GUESS = range(2 * AXIS_FACTS, 2 * AXIS_FACTS + 5)
TYPICAL_GUESS = 4.0
# Far beyond any search. It keeps a network that has hardly been trained from overflowing.
LARGEST_OUTPUT = 16.0


def input_count(model: PursuitModel) -> int:
    return 2 * PATCH * (HEADINGS if model.motion.reach else 1) + FACTS


class Appraiser(NamedTuple):
    """A case is a move and then a level, numbered move × levels + level."""

    network: Network
    near: Fovea
    """It sees each cell within seven of the robot."""
    far: Fovea
    walks: Floats
    """The steps to each knot of `far`."""
    sides: Floats
    """The root of the number of cells that each of those knots stands for."""
    facts_x: Floats
    """[x, side]"""
    facts_y: Floats
    posterior: Floats
    rows: NDArray[np.int64]
    """[case] → where in `inputs` it is, or −1 if it was too rare."""
    stand_ins: NDArray[np.int64]
    """[level] → the row that stands for those."""
    inputs: Floats
    scratch: Floats
    outputs: Floats
    chances: NDArray[np.float64]
    values: Floats
    """[case] → minus the steps that are then left."""
    rare: float = RARE
    discount: float = 1.0

    @classmethod
    def of(cls, network: Network, model: PursuitModel) -> "Appraiser":
        arena, cases = model.arena, len(MOVES) * model.levels
        sizes = arena.width, arena.height
        knots = [
            _far_knots(size, at, arena.periodic)
            for size, at in zip(sizes, arena.centre, strict=True)
        ]
        near = [Axis.build(size, arena.periodic, range(LANES), LANES, 0.5) for size in sizes]
        across, down = (
            Axis.build(size, arena.periodic, each, size, 0.5)
            for size, each in zip(sizes, knots, strict=True)
        )
        areas = np.outer(np.gradient(knots[1]), np.gradient(knots[0]))
        facts_x, facts_y = (
            np.dstack([np.tile([[wind], [-wind]], (size, 1, 1)), wall_facts(size, arena.periodic)])
            for size, wind in zip(sizes, np.tanh(4 * np.array(model.odors[0].drift)), strict=True)
        )
        return cls(
            network,
            Fovea.build(model, *near),
            Fovea.build(model, across, down),
            np.add.outer(knots[1], knots[0]).ravel().astype(np.float32),
            np.sqrt(areas).ravel().astype(np.float32),
            facts_x.astype(np.float32),
            facts_y.astype(np.float32),
            empty_planes(model, model.states),
            np.zeros(cases, np.int64),
            np.zeros(model.levels, np.int64),
            aligned_zeros(cases, QUADRANTS, network.inputs),
            network.scratch_for(cases),
            aligned_zeros(cases),
            np.zeros(cases),
            aligned_zeros(cases),
        )

    @method
    def scores(self, belief: Belief) -> Scores:
        """Minus the expected steps of the search, if it begins with each move."""
        belief.predict()
        forecast = belief.pair[1 - belief.turn[0]]
        return appraise_moves(self, belief, forecast, belief.robot[0], belief.robot[1])


def _far_knots(size: int, start: int, periodic: bool) -> list[int]:
    """Ever wider apart, up to a little beyond where the target can be at the start."""
    reach = size // 2 if periodic else min(1.25 * max(start, size - 1 - start), size - 1)
    return [knot + round(max(reach - 7, 0) * (knot / 7) ** 2) for knot in range(LANES)]


@kernel
def appraise_moves(self: Appraiser, belief: Belief, forecast: Floats, x: int, y: int) -> Scores:
    """As `scores`, for any forecast and cell. Only the belief's tables are used."""
    levels, count = belief.levels, 0
    self.rows[:], self.stand_ins[:] = -1, -1
    for move in range(len(MOVES)):
        to_x, to_y = landing(belief, x, y, move)
        for level in range(levels):
            case, chance = move * levels + level, chance_of(belief, forecast, to_x, to_y, level)
            self.chances[case] = chance
            if level == 0 or chance > (self.rare if self.stand_ins[level] >= 0 else RAREST):
                weigh(belief, forecast, to_x, to_y, level, chance, self.posterior)
                _describe(self, self.posterior, to_x, to_y, self.inputs[count])
                self.rows[case] = self.stand_ins[level] = count
                count += 1
    appraise(self.network, self.inputs[: multipliable(count)], self.scratch, self.outputs)
    for case in range(len(self.rows)):
        row = self.rows[case] if self.rows[case] >= 0 else self.stand_ins[case % levels]
        if row < 0:
            self.values[case] = self.values[case - 1]
        else:
            self.values[case] = -math.exp(min(self.outputs[row], LARGEST_OUTPUT))

    def score(move: int) -> float:
        steps = -1.0
        for case in range(move * levels, (move + 1) * levels):
            steps += self.chances[case] * self.values[case]
        return steps

    return score(0), score(1), score(2), score(3)


@kernel
def _describe(self: Appraiser, posterior: Floats, x: int, y: int, inputs: Floats) -> None:
    entropy = entropy_of(posterior)
    view = inputs.shape[1] - FACTS
    sum_rows(self.near, posterior, y)
    sum_columns(self.near, x, inputs, 0)
    sum_rows(self.far, posterior, y)
    sum_columns(self.far, x, inputs, view // 2)
    walk = spread = zeros()
    for quadrant in range(QUADRANTS):
        for i in range(0, view, LANES):
            share = load(inputs, (quadrant, i))
            root = square_root(share + SOFTENING) - math.sqrt(SOFTENING)
            store(inputs, (quadrant, i), root * GAIN)
            if i >= view // 2:
                walk = multiply_add(share, load(self.walks, (i % PATCH,)), walk)
                spread = multiply_add(root, load(self.sides, (i % PATCH,)), spread)
    log_walk, log_spread = math.log(1 + total(walk)), math.log(1 + max(total(spread), 0.0))
    guess = math.log(total(walk) + math.exp(entropy) / 2 + 0.5)  # That of space-aware Infotaxis.
    for quadrant in range(QUADRANTS):
        for i in range(AXIS_FACTS):
            inputs[quadrant, view + i] = self.facts_x[x, quadrant % 2, i]
            inputs[quadrant, view + AXIS_FACTS + i] = self.facts_y[y, quadrant // 2, i]
        inputs[quadrant, view + BIAS] = 1
        inputs[quadrant, view + WALK] = log_walk - 2
        inputs[quadrant, view + SPREAD] = log_spread - 2
        inputs[quadrant, view + ENTROPY] = entropy / 2 - 2
        inputs[quadrant, view + GUESS] = guess - TYPICAL_GUESS
