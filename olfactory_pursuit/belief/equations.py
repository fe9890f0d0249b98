"""The filter and the paper's scores in plain NumPy. Begin here.

A belief is a probability at [state, y, x], where a state is one of the target's velocities. One
step of the filter is two lines:

    predicted = predict(belief, landings(model.motion, model.arena), model.motion.transition)
    belief = update(predicted, likelihoods(model, robot)[level])

`kernels/` computes the same, far faster. The tests hold it to these functions, and these run in
its place where nothing can be compiled.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model import MOVES, Arena, Cell, MotionModel, PursuitModel

Array = NDArray[Any]


def predict(belief: Array, landings: Array, transition: Array) -> Array:
    """b′(x, u′) = Σ_u P(u′ | u) b(x − u, u): the target moves, and then draws a new velocity.

    A robot that learns has all states once for each odor, and each such part moves alike.
    """
    parts = belief.reshape(-1, landings.size)
    moved = np.array([np.bincount(landings.ravel(), part, landings.size) for part in parts])
    drawn = transition.T @ moved.reshape(len(parts), len(transition), -1)
    return np.asarray(drawn.reshape(belief.shape))


def flee(belief: Array, model: PursuitModel, robot: Cell) -> Array:
    """Before `predict`: a target that notices the robot hops away, and rests for that step."""
    if model.flight is None:
        return belief
    arena, (reach, speed) = model.arena, model.flight
    rows, columns = np.indices(belief.shape[1:])
    distances = np.hypot(*arena.shortest(columns - robot[0], rows - robot[1]))
    noticed = arena.floor & (distances <= reach)
    for y, x in np.argwhere(noticed & arena.has_map).tolist():
        noticed[y, x] = not arena.jump(*robot, x - robot[0], y - robot[1])[2]
    fleeing = belief * noticed
    for chance in np.minimum(speed - np.arange(speed), 1):
        before = fleeing.copy()
        for y, x in np.argwhere(before.any(axis=0)).tolist():
            cells = [arena.jump(x, y, *move)[1::-1] for move in MOVES]
            farthest = max(distances[cell] for cell in cells)
            ways = [cell for cell in cells if distances[cell] > farthest - 1e-9]
            for way in ways if farthest > distances[y, x] + 1e-9 else []:
                fleeing[:, y, x] -= chance / len(ways) * before[:, y, x]
                fleeing[:, way[0], way[1]] += chance / len(ways) * before[:, y, x]
    after, states = belief * ~noticed, model.motion.states
    for state, plane in enumerate(fleeing):
        after[state - state % states + model.motion.stopped[state % states]] += plane
    return np.asarray(after)


def update(predicted: Array, likelihood: Array) -> Array:
    """Bayes' rule: b(x, u) ∝ b′(x, u) L(what the sensor said | x)."""
    joint = predicted * likelihood
    return np.asarray(joint / joint.sum())


def likelihoods(model: PursuitModel, robot: Cell) -> Array:
    """L at [level, state, y, x]. It is zero where the target would have been caught."""
    by_odor = [model.likelihood(robot, level) for level in range(model.levels)]
    return np.repeat(by_odor, model.motion.states, axis=1)


def entropy(probabilities: Array) -> float:
    """H = −Σ b log₂ b."""
    possible = probabilities[probabilities > 0].astype(np.float64)
    return float(-(possible * np.log2(possible)).sum())


def expected_entropy(predicted: Array, likelihoods: Array) -> float:
    """Infotaxis: the mean of H over all that the sensor may say. A capture leaves none."""
    chances = [(predicted * likelihood).sum() for likelihood in likelihoods]
    return float(
        sum(
            chance * entropy(update(predicted, likelihood))
            for chance, likelihood in zip(chances, likelihoods, strict=True)
            if chance > 0
        )
    )


def expected_value(belief: Array, values: Array) -> float:
    """Greedy: Σ b Q, where Q is what a move is worth if the target is in plain sight."""
    return float((belief * values).sum(dtype=np.float64))


def landings(motion: MotionModel, arena: Arena) -> Array:
    """x + u at [state, y, x], as a flat index. A wall stops the target, and changes its state."""
    shape = motion.states, arena.height, arena.width
    state, y, x = np.indices(shape)
    for k, row, column in np.argwhere(arena.floor[y, x]).tolist():
        at = k, row, column
        x[at], y[at], is_stopped = arena.jump(column, row, *motion.displacements[k].tolist())
        state[at] = motion.stopped[k] if is_stopped else k
    return np.asarray(np.ravel_multi_index((state, y, x), shape))
