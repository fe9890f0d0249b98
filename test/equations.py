"""The plain equations, bound to one model, and a Q-table that shares no code with the solvers."""

import numpy as np

from olfactory_pursuit.belief import equations
from olfactory_pursuit.model import MOVES


class Equations:
    def __init__(self, model):
        self.model, self._landing = model, equations.landings(model.motion, model.arena)

    def predict(self, belief):
        return equations.predict(belief, self._landing, self.model.motion.transition)

    def likelihood(self, robot, level):
        return equations.likelihoods(self.model, robot)[int(level)]

    def update(self, predicted, robot, level):
        return equations.update(predicted, self.likelihood(robot, level))

    def expected_entropy(self, predicted, robot):
        return equations.expected_entropy(predicted, equations.likelihoods(self.model, robot))

    def q_table(self, discount, sweeps):
        """Q at [robot y, robot x, move, state, y, x], for every robot cell. Small arenas only."""
        arena, transition = self.model.arena, self.model.motion.transition
        rows, columns = np.indices((arena.height, arena.width))
        value = np.zeros((arena.height, arena.width, *self._landing.shape))
        captured = np.zeros((*rows.shape, 1, *rows.shape), np.bool_)
        for y, x in np.argwhere(arena.floor):
            captured[y, x] = self.model.captured((x, y))
        for _ in range(sweeps):
            worth = np.where(captured, 1, discount * value)
            drawn = np.einsum("kj,abjyx->abkyx", transition, worth)
            on_landing = drawn.reshape(*rows.shape, -1)[:, :, self._landing]
            by_move = []
            for dx, dy in MOVES:
                y, x = (rows + dy) % arena.height, (columns + dx) % arena.width
                is_open = arena.periodic | ((y == rows + dy) & (x == columns + dx))
                is_open = is_open & arena.floor[y, x] | ~arena.floor
                by_move.append(np.where(is_open[..., None, None, None], on_landing[y, x], -np.inf))
            q = np.stack(by_move, axis=2)
            value = q.max(axis=2)
        return q
