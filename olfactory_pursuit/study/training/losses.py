"""The slope of the loss at each output of a batch.

The second half of a batch holds the samples that came right after those of the first half.
"""

import numpy as np
from scipy.special import expit

from ...belief.kernels.layout import Floats
from ...policies.learned.appraiser import LARGEST_OUTPUT

# How much more an error in the difference of two neighbours counts, for each step that is left.
STIFFNESS = 0.7
# Targets that differ by more than so many steps, and this share, have a whiff between them.
NEAR_STEPS, NEAR_SHARE = 4.0, 0.03


def of_discounts(outputs: Floats, targets: Floats) -> Floats:
    """For `Lookahead`: the cross-entropy."""
    return np.asarray(expit(outputs) - targets)


def of_steps(outputs: Floats, targets: Floats) -> Floats:
    """For `Appraiser`: squares of errors, in the steps that are left and in their differences.

    Moves are chosen by differences, and two neighbours share nearly all the noise of their targets.
    """
    steps, wanted = (
        np.exp(np.minimum(outputs, LARGEST_OUTPUT)).reshape(2, -1),
        -targets.reshape(2, -1),
    )
    errors, mean = steps - wanted, steps.mean(axis=0)
    are_near = abs(wanted[0] - wanted[1]) < NEAR_STEPS + NEAR_SHARE * mean
    pull = STIFFNESS * (errors[0] - errors[1]) * are_near / np.sqrt(mean)
    return np.asarray(errors / np.sqrt(steps) + np.array([pull, -pull]) * steps).ravel()
