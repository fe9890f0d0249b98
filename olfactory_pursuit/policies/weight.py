"""What `policy.weight: auto` comes to: the winners of the races in docs/results.md."""

import math

import numpy as np

from ..settings import Settings

# By the length of a run in cells, on the paper's 51 × 51 torus.
PERIODIC_WEIGHTS = {5: 0.5, 10: 0.9}
# A target off the lattice cannot be ambushed. From 0.3 to 0.5 the time is flat at any persistence.
CONTINUOUS_WEIGHT = 0.4
# While the persistence is in doubt, the shorter ones leave more to the entropy.
LEARNING_WEIGHTS = {2: 0.35, 7: 0.5, 25: 0.9}
# Between walls, a hybrid with the torus's 0.9 does worse than a random walk. See docs/results.md.
WALLED_WEIGHT = 0.3
# On a torus, prey at up to this share of the robot's speed is best run down. See docs/prey.md.
SLOW_PREY, SLOW_PREY_WEIGHT = 0.5, 0.9


def hybrid_weight(settings: Settings) -> float:
    if isinstance(settings.policy.weight, float):
        return settings.policy.weight
    if settings.arena.boundary == "walls":
        return WALLED_WEIGHT
    if settings.target.motion == "continuous":
        return CONTINUOUS_WEIGHT
    if settings.flees and settings.target_cells_per_step <= SLOW_PREY:
        return SLOW_PREY_WEIGHT
    run = max(settings.persistence_steps * settings.target_cells_per_step, 1)
    weights = LEARNING_WEIGHTS if "persistence" in settings.learn else PERIODIC_WEIGHTS
    return float(np.interp(math.log(run), np.log(list(weights)), list(weights.values())))
