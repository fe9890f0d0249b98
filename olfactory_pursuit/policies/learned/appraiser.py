"""What each move is worth, by a network that has learned how many steps are left in one world.

Where hundreds are left, one step changes their number by less than the network's error. A move is
then a stride of several steps in a row. A whiff on the way is taken to come at its middle.
"""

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
from .bayes import chance_of, entropy_of, weigh
from .fovea import HEADINGS, PATCH, Axis, Fovea, sum_columns, sum_rows, wall_facts
from .network import AXIS_FACTS, FACTS, Network, appraise

# The network sees the square roots of probabilities, so that it notices unlikely places too.
# Below SOFTENING they go in linearly.
GAIN, SOFTENING = 4.0, 1e-4
# A level that is less likely than RARE is appraised after just one move, which stands for all.
# Below RAREST it is taken to be worth as much as the level under it.
RARE, RAREST = 0.02, 1e-4
# A stride grows by a step for so many steps that are left.
STEPS_PER_STRIDE, LONGEST_STRIDE = 60, 5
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
    ahead: Floats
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
    strides: NDArray[np.int64]
    """[move] → its steps."""
    spent: NDArray[np.float64]
    """[move] → how many of them are taken on average, before a whiff or the capture."""
    steps_left: NDArray[np.float64]
    """One number, which sets the stride."""
    longest_stride: int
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
            empty_planes(model, model.states),
            np.zeros(cases, np.int64),
            np.zeros(model.levels, np.int64),
            aligned_zeros(cases, QUADRANTS, network.inputs),
            network.scratch_for(cases),
            aligned_zeros(cases),
            np.zeros(cases),
            aligned_zeros(cases),
            np.ones(len(MOVES), np.int64),
            np.ones(len(MOVES)),
            np.zeros(1),
            1 if model.motion.reach else LONGEST_STRIDE,
        )

    @method
    def stride(self) -> int:
        """The steps of a move that no wall cuts short."""
        return min(1 + int(self.steps_left[0] / STEPS_PER_STRIDE), self.longest_stride)

    @method
    def span(self, move: int, level: int) -> int:
        """The step of that move at which a sample of this level comes."""
        return int((self.strides[move] + 1) // 2 if level else self.strides[move])

    @method
    def expect(self, value: float) -> None:
        """Suit the stride to a belief of about this value."""
        self.steps_left[0] = -value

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
    stride = self.stride()
    self.chances[:], self.rows[:], self.stand_ins[:] = 0.0, -1, -1
    for move in range(len(MOVES)):
        self.strides[move] = _room_for(belief, x, y, move, stride)
        at_x, at_y, planes, clean = x, y, forecast, 1.0
        self.spent[move] = 0.0
        for step in range(1, self.strides[move] + 1):
            to = belief.neighbours[at_y, at_x, move]
            at_x, at_y = np.int64(to[0]), np.int64(to[1])
            self.spent[move] += clean
            for level in range(levels - 1, -1, -1):  # Clean air comes last, and is gone on from.
                case, chance = move * levels + level, chance_of(belief, planes, at_x, at_y, level)
                self.chances[case] = clean * chance + (self.chances[case] if level else 0.0)
                least = self.rare if self.stand_ins[level] >= 0 and stride == 1 else RAREST
                is_due = step == self.span(move, level) and (level == 0 or chance > least)
                out = self.posterior if level else self.ahead
                if is_due or level == 0:
                    weigh(belief, planes, at_x, at_y, level, chance, out)
                if is_due:
                    _describe(self, out, at_x, at_y, self.inputs[count])
                    self.rows[case] = self.stand_ins[level] = count
                    count += 1
            planes, clean = self.ahead, self.chances[move * levels]
    appraise(self.network, self.inputs[: multipliable(count)], self.scratch, self.outputs)
    for case in range(len(self.rows)):
        row = self.rows[case] if self.rows[case] >= 0 else self.stand_ins[case % levels]
        if row < 0:
            self.values[case] = self.values[case - 1]
        else:
            self.values[case] = -math.exp(min(self.outputs[row], LARGEST_OUTPUT))

    def score(move: int) -> float:
        steps = -float(self.spent[move])
        for case in range(move * levels, (move + 1) * levels):
            steps += self.chances[case] * self.values[case]
        return steps

    return score(0), score(1), score(2), score(3)


@kernel
def _room_for(belief: Belief, x: int, y: int, move: int, stride: int) -> int:
    """So many steps, or as many as there are to the wall. A blocked move counts as one."""
    for steps in range(stride):
        to_x, to_y = belief.neighbours[y, x, move, 0], belief.neighbours[y, x, move, 1]
        if to_x == x and to_y == y:
            return max(steps, 1)
        x, y = to_x, to_y
    return stride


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
