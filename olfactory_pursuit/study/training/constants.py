"""Tunes the knobs of a heuristic in the simulator, by an evolution strategy with mirrored trials.

Both trials of a pair meet the same targets. The knobs move towards the better one, by as much as
the difference stands out from its noise.
"""

import dataclasses
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...policies.learned.stored import Stored
from ...settings import Settings
from ...settings.declaration import with_values
from ..evaluation import Evaluation, evaluate_on
from ..parallel.workers import Workers
from ..tuning import reseeded

# In the logarithm of a knob: how far a trial is from the present value, and the part of that by
# which a clear winner moves it. No knob goes further from 1 than this.
SPREAD, STRIDE, FURTHEST = 0.5, 0.4, 9.0
# A pair gets about this part of the time, and at least so many episodes each.
SHARE, FEWEST_EPISODES = 0.04, 4
# A difference of so many standard errors is clear.
CLEAR = 3.0
_FIRST_SEED = 2**40


class KnobsCourse:
    def __init__(self, stored: Stored, settings: Settings, jobs: int) -> None:
        self.stored, self._settings, self._jobs = stored, settings, jobs
        with Workers(1) as workers:  # Compile before the clock starts.
            evaluate_on(workers, with_values(settings, {"max_steps": 2}), 1)

    @property
    def status(self) -> str:
        knobs = (
            f"{name.partition('.')[2]} {value:.3g}" for name, value in self.stored.knobs.items()
        )
        return f"{self.stored.steps:,} steps of trials, {', '.join(knobs)}"

    def work(self, seconds: float, watch: Callable[[], object]) -> None:
        end, episodes = time.monotonic() + seconds, FEWEST_EPISODES
        with tempfile.TemporaryDirectory() as folder, Workers(self._jobs) as workers:
            while (began := time.monotonic()) < end:
                stored = self.stored
                world = reseeded(self._settings, _FIRST_SEED + stored.steps)
                way = SPREAD * np.random.default_rng(world.seed).choice([-1, 1], len(stored.knobs))
                trials: list[Evaluation] = []
                for sign in (1, -1):
                    self._moved(sign * way).save(
                        path := Path(folder, f"{stored.steps}{sign:+}.npz")
                    )
                    trial = with_values(world, {"policy.file": str(path)})
                    trials.append(evaluate_on(workers, trial, episodes, lambda _: watch()))
                saved = trials[1].costs - trials[0].costs
                score = saved.mean() / max(saved.std(ddof=1) / len(saved) ** 0.5, 1e-9)
                self.stored = dataclasses.replace(
                    self._moved(STRIDE * float(np.clip(score / CLEAR, -1, 1)) * way),
                    seconds=stored.seconds + (time.monotonic() - began) * self._jobs,
                    steps=stored.steps + sum(int(trial.steps.sum()) for trial in trials),
                )
                playing = sum(trial.seconds for trial in trials)
                # Where setting a trial up takes long, it had better play for as long.
                wanted = max(SHARE * seconds, time.monotonic() - began - playing)
                wanted = min(wanted, end - time.monotonic())
                episodes = max(int(episodes * min(wanted / playing, 8)), FEWEST_EPISODES)

    def _moved(self, way: NDArray[np.float64]) -> Stored:
        logs = (np.log(list(self.stored.knobs.values())) + way).clip(-FURTHEST, FURTHEST)
        knobs = dict(zip(self.stored.knobs, np.exp(logs).tolist(), strict=True))
        return dataclasses.replace(self.stored, knobs=knobs)
