"""The policy `pomdp`: the move of the alpha vector that is worth most at the belief."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.layout import Floats
from ...belief.kernels.state import Belief
from ...errors import InputError, shown
from ...jit import method
from ...model import PursuitModel
from ...settings import Settings
from .alphas import Alphas, Query, answer
from .policy_file import StoredPolicy
from .sarsop_files import read_policy
from .symmetry import MOVE_IMAGES, Folding, fold_both_ways
from .worlds import check_solvable


def stored_policy(settings: Settings) -> StoredPolicy | None:
    """None for a file that is not ours, and so may be the original SARSOP's."""
    path = Path(settings.policy.file)
    if not settings.policy.file or not path.is_file():
        found = f"there is no file {shown(str(path))}" if settings.policy.file else "it is empty"
        raise InputError(
            f"the policy pomdp needs policy.file, and {found}; "
            "make one with `olfactory-pursuit solve WORLD --out FILE`"
        )
    try:
        with path.open("rb") as stream:
            is_ours = stream.read(2) == b"PK"
    except OSError as error:
        raise InputError(
            f"cannot read {shown(str(path))} ({error.strerror}); give another"
        ) from None
    if is_ours:
        return StoredPolicy(path, settings)
    check_solvable(settings)
    return None


class Pomdp(NamedTuple):
    alphas: Alphas
    query: Query
    sources: NDArray[np.uint32]
    weights: Floats
    centred: Floats
    """Scratch space: the belief as a plain vector."""
    uses_belief: bool = True

    @classmethod
    def build(cls, model: PursuitModel, settings: Settings) -> "Pomdp":
        stored, folding = stored_policy(settings), Folding.build(model)
        if stored is None:
            alphas = read_policy(Path(settings.policy.file), settings, folding)
        else:
            alphas = stored.alphas(folding)
        centred = np.zeros(len(folding.places), np.float32)
        return cls(alphas, Query.of(1, alphas), folding.sources, folding.weights, centred)

    def start(self, seed: int, episode: int) -> None:
        """It has no memory."""

    @method
    def choose(self, belief: Belief) -> int:
        planes, (height, width) = belief.pair[belief.turn[0]], belief.neighbours.shape[:2]
        x, y = belief.robot[0], belief.robot[1]
        for state in range(len(planes)):
            for dy in range(height):
                row = planes[state, y + dy - height if y + dy >= height else y + dy]
                out = self.centred[(state * height + dy) * width :]
                for dx in range(width - x):
                    out[np.uint64(dx)] = row[np.uint64(x + dx)]
                for column in range(x):
                    out[np.uint64(width - x + column)] = row[np.uint64(column)]
        fold_both_ways(self.centred, self.sources, self.weights, self.query.folded)
        answer(self.alphas, self.query)
        move = self.alphas.moves[self.query.winners[0]]
        return int(MOVE_IMAGES[self.query.symmetries[0], move])
