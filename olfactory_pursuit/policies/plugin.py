"""Runs a policy that another package offers through an entry point."""

import contextlib
import numbers
import traceback
from collections.abc import Iterator

import numpy as np

from ..errors import InputError, shown
from ..settings import Settings
from ..settings.policy_names import find_plugin
from .situation import Situation


class Plugin:
    """Whatever goes wrong in it becomes one line that names the place."""

    def __init__(self, settings: Settings) -> None:
        self._name = settings.policy.name
        entry_point = find_plugin(self._name)
        with self._blamed("cannot be loaded"):
            self._policy = entry_point.load()(settings)

    def start(self, rng: np.random.Generator) -> None:
        if hasattr(self._policy, "start"):
            with self._blamed("failed"):
                self._policy.start(rng)

    def choose(self, situation: Situation) -> int:
        with self._blamed("failed"):
            move = self._policy.choose(situation)
        if isinstance(move, np.ndarray) and move.size == 1:  # As a neural network answers.
            move = move.item()
        if not isinstance(move, numbers.Integral) or int(move) not in situation.open_moves:
            raise InputError(
                f"the policy {self._name} chose {shown(move)} in the cell {situation.robot}; "
                f"it must return one of situation.open_moves, here {situation.open_moves}"
            )
        return int(move)

    @contextlib.contextmanager
    def _blamed(self, how: str) -> Iterator[None]:
        try:
            yield
        except (Exception, SystemExit) as error:
            frames = traceback.extract_tb(error.__traceback__)
            # The first frame that is neither Python's machinery nor ours is the plug-in's.
            ours = ("contextlib", "importlib", __file__)
            theirs = [each for each in frames if not any(name in each.filename for name in ours)]
            own = [each for each in theirs if each.filename == theirs[0].filename]
            where = f" at {own[-1].filename}:{own[-1].lineno}" if own else ""
            raise InputError(
                f"the policy {self._name} {how}{where} ({error!r}); correct it in its package"
            ) from error
