"""Our worlds as a Gymnasium environment. Importing this registers it as `Pursuit-v0`."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .belief.expectation import expected_air
from .errors import InputError, shown
from .model import MOVES
from .policies.situation import Situation
from .searcher import Searcher
from .settings import load_world
from .simulation.rehearsed import rehearsed
from .simulation.scene import make_world
from .simulation.search import Search
from .view.air import AirLines
from .view.sketch import sketch

try:
    import gymnasium
except ImportError:
    raise ImportError("this needs Gymnasium; run `pip install '.[gym]'` in the checkout") from None

Observation = NDArray[np.float32]


class PursuitEnv(gymnasium.Env[Observation, int]):
    """An agent takes the place of the policy. The robot's sensing and belief stay as they are.

    Observation: `Situation.centred()`. `situation` has all else that the robot knows.
    Action:      0, 1, 2 or 3, along +x, −x, +y or −y. `info["action_mask"]` marks the open ones,
                 and any other leaves the robot where it is.
    Reward:      −1 for each step. A false claim also costs all the steps that were left.
    End:         terminated by a capture or a claim, and truncated at `max_steps`.
    Seeds:       after `reset(seed=S)`, the episodes are those of `evaluate --seed S`, in order.
    Rendering:   `rgb_array` shows the belief, the wind and the plume that the robot expects, the
                 robot and the true target.
    """

    metadata = {"render_modes": ["rgb_array"], "render_fps": 10}  # noqa: RUF012

    def __init__(
        self,
        world: str | os.PathLike[str] = "discrete",
        overrides: Mapping[str, object] | None = None,
        render_mode: str | None = None,
    ) -> None:
        self.settings = load_world(world, overrides)
        if self.settings.search.repeats > 1:
            raise InputError("search.repeats is for `evaluate` and `sweep`; set it to 1")
        if render_mode not in (None, *self.metadata["render_modes"]):
            raise InputError(f"render_mode must be rgb_array or None, not {shown(render_mode)}")
        self.render_mode, simulated = render_mode, rehearsed(self.settings)
        self._world, self._searcher = make_world(simulated), Searcher(simulated)
        self._search: Search | None = None
        self._seed: int | None = None
        self._episode = self._steps = 0
        self._is_over = False
        self.situation: Situation
        self.observation_space = gymnasium.spaces.Box(0, 1, self._see()[0].shape, np.float32)
        self.action_space = gymnasium.spaces.Discrete(len(MOVES))  # type: ignore[assignment]

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        super().reset(seed=seed)
        self._episode, self._steps = self._episode + 1, 0
        if seed is not None or self._seed is None:
            drawn = self.np_random.integers(2**63) if seed is None else seed
            self._seed, self._episode = int(drawn) % 2**63, 0
        self._searcher.tracker.forget()
        self._search = Search(self._world, self._searcher, self._seed, self._episode)
        self._search.needs_move()
        self._is_over = False
        return self._see()

    def step(self, action: int) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        search = self._search
        if search is None or self._is_over:
            raise gymnasium.error.ResetNeeded("no episode is under way; call reset()")
        if not self.action_space.contains(action):
            raise InputError(f"an action is 0, 1, 2 or 3, not {shown(action)}")
        self._steps += 1
        search.go_to(self._searcher.tracker.arena.place_in(self.situation.after(int(action))))
        goes_on = search.needs_move()
        observation, info = self._see()
        if goes_on:
            return observation, -1.0, False, False, info
        self._is_over, (captured, steps), most = True, search.outcome, self.settings.max_steps
        is_cut_short = not captured and steps >= most
        reward = float(self._steps - 1 - (steps if captured else most))
        return observation, reward, not is_cut_short, is_cut_short, info

    def render(self) -> Any:
        if self.render_mode is None:
            return None
        tracker = self._searcher.tracker
        target = tracker.arena.nearest_cell(self._search.scene.target) if self._search else None
        air = AirLines.from_layers(expected_air(tracker), tracker.arena)
        return sketch(tracker.position(), tracker.arena, air, tracker.robot, target)

    def _see(self) -> tuple[Observation, dict[str, Any]]:
        self.situation = self._searcher.planner.situation(self._searcher.tracker.snapshot())
        mask = np.isin(range(len(MOVES)), self.situation.open_moves).astype(np.int8)
        return np.minimum(self.situation.centred(), 1), {"action_mask": mask}


gymnasium.register("Pursuit-v0", f"{__name__}:{PursuitEnv.__name__}")
