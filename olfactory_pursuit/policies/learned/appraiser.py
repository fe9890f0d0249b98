"""What each move is worth, by a network that has learned how many steps are left in one world."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.layout import BELIEF_FLOOR, Floats, empty_planes
from ...belief.kernels.simd import (
    LANES,
    aligned_zeros,
    load,
    multiply_add,
    split_exponent,
    square_root,
    store,
    total,
    zero_below,
    zeros,
)
from ...belief.kernels.state import Belief
from ...jit import kernel, method
from ...model import MOVES, PursuitModel
from ..policy import Scores
from ..quadrants import QUADRANTS, multipliable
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
# Far beyond any search. It keeps a network that has hardly been trained from overflowing.
_LARGEST_OUTPUT = 16.0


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
    likeliest: NDArray[np.int64]
    """[level] → the case in which it is likeliest."""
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

    @staticmethod
    def errors(outputs: Floats, targets: Floats) -> Floats:
        """The slope of the loss. It is zero on average where the value is the targets' mean."""
        steps = np.exp(np.minimum(outputs, _LARGEST_OUTPUT))
        return np.asarray((steps + targets) / np.sqrt(steps))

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
    for level in range(levels):
        likeliest = level
        for move in range(len(MOVES)):
            case, to = move * levels + level, belief.neighbours[y, x, move]
            self.chances[case] = _chance(belief, forecast, to[0], to[1], level)
            likeliest = case if self.chances[case] > self.chances[likeliest] else likeliest
        for move in range(len(MOVES)):
            case, to = move * levels + level, belief.neighbours[y, x, move]
            chance, self.rows[case], self.likeliest[level] = self.chances[case], -1, likeliest
            if level == 0 or self.chances[likeliest] > (RAREST if case == likeliest else self.rare):
                entropy = weigh(belief, forecast, to[0], to[1], level, chance, self.posterior)
                _describe(self, to[0], to[1], entropy, self.inputs[count])
                self.rows[case], count = count, count + 1
    appraise(self.network, self.inputs[: multipliable(count)], self.scratch, self.outputs)
    for case in range(len(self.rows)):
        row = self.rows[case] if self.rows[case] >= 0 else self.rows[self.likeliest[case % levels]]
        if row < 0:
            self.values[case] = self.values[case - 1]
        else:
            self.values[case] = -math.exp(min(self.outputs[row], _LARGEST_OUTPUT))

    def score(move: int) -> float:
        steps = -1.0
        for case in range(move * levels, (move + 1) * levels):
            steps += self.chances[case] * self.values[case]
        return steps

    return score(0), score(1), score(2), score(3)


@kernel
def _chance(belief: Belief, forecast: Floats, x: int, y: int, level: int) -> float:
    """That a robot in this cell does not catch the target, and that its sample has this level."""
    states, height, length = forecast.shape
    row, column = belief.observations.page(x, y)
    odors, chance = len(belief.marginal), 0.0
    for state in range(states):
        likelihood = belief.observations.values[
            row, column, level * odors + state * odors // states
        ]
        plane = zeros()
        for i in range(height):
            along = zeros()
            for j in range(0, length, LANES):
                along = multiply_add(load(forecast, (state, i, j)), load(likelihood, (i, j)), along)
            plane = plane + along
        chance += total(plane)
    return chance


@kernel
def weigh(
    belief: Belief, forecast: Floats, x: int, y: int, level: int, chance: float, out: Floats
) -> float:
    """Bayes' rule, for a sample that had this chance. Returns the entropy, in nats."""
    states, height, length = forecast.shape
    row, column = belief.observations.page(x, y)
    odors, scale, entropy = len(belief.marginal), 1 / max(chance, BELIEF_FLOOR), 0.0
    for state in range(states):
        likelihood = belief.observations.values[
            row, column, level * odors + state * odors // states
        ]
        plane = zeros()
        for i in range(height):
            for j in range(0, length, LANES):
                joint = load(forecast, (state, i, j)) * load(likelihood, (i, j))
                store(out, (state, i, j), zero_below(joint * scale, BELIEF_FLOOR))
        for i in range(0, height * length, LANES):
            p = load(out, (state, 0, i))
            mantissa, exponent = split_exponent(p)
            s = (mantissa - 1) / (mantissa + 1)  # ln m ≈ 2 s + 2 s³ / 3
            log = multiply_add(multiply_add(s * s, 0.68, 2), s, exponent * math.log(2))
            plane = multiply_add(p, log, plane)
        entropy -= total(plane)
    return entropy


@kernel
def _describe(self: Appraiser, x: int, y: int, entropy: float, inputs: Floats) -> None:
    view = inputs.shape[1] - FACTS
    sum_rows(self.near, self.posterior, y)
    sum_columns(self.near, x, inputs, 0)
    sum_rows(self.far, self.posterior, y)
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
        inputs[quadrant, view + GUESS] = guess - 4
