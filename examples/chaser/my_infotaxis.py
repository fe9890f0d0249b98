"""Infotaxis as a plug-in: go where the belief is expected to be left with the least entropy."""

import numpy as np

from olfactory_pursuit import Settings, Situation


class Infotaxis:
    def __init__(self, settings: Settings) -> None:
        """It needs none of them."""

    def choose(self, situation: Situation) -> int:
        def expected_entropy(move: int) -> float:
            bits = 0.0
            for likelihood in situation.likelihood(situation.after(move)):  # One for each level.
                joint = situation.predicted * likelihood
                joint = joint[joint > 0]
                bits -= (joint * np.log2(joint / joint.sum())).sum()
            return bits

        return min(situation.open_moves, key=expected_entropy)
