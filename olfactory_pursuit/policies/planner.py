"""The third stage: a belief in, and the next cell out."""

import dataclasses
from typing import Any

import numpy as np

from ..belief.bayes_filter import BayesFilter
from ..belief.snapshot import Snapshot
from ..model import Cell, PursuitModel
from ..model.arena import Point
from ..settings import Settings
from ..settings.parts import load_part
from ..settings.policy_names import POLICIES
from ..streams import POLICY
from . import as_played, is_compiled, make_policy
from .escape import Escape, steer
from .plugin import Plugin
from .policy import Policy, Scores
from .situation import Situation, situation_of
from .turning import NO_TURNS, move_costs, thrifty_move


class Planner:
    """It keeps no belief of its own, and makes the policy only when that is first needed."""

    def __init__(self, settings: Settings) -> None:
        self._settings = as_played(settings.assumed())
        self.model = PursuitModel.from_settings(self._settings).as_searched(self._settings)
        self._plain = self.model
        self._wind: Point | None = None
        self._chooser: _Compiled | _Interpreted | None = None
        self._episode = settings.seed, 0
        self._costs = move_costs(settings)
        self._last_move: int | None = None

    @property
    def description(self) -> str:
        name, policy = self._settings.policy.name, self._chooser and self._chooser.policy
        is_stand_in = name == "best" and type(policy).__name__ in ("Hybrid", "SpaceAware")
        return "a heuristic in place of best" if is_stand_in else name

    def compile(self, for_obstacles: bool = False) -> None:
        """Do now all that takes long, so that the first real step is not late."""
        chooser, model, arena = self._ready(), self.model, self.model.arena
        anywhere = np.broadcast_to(arena.floor, (model.states, *arena.floor.shape))
        snapshot = Snapshot(anywhere / anywhere.sum(), arena.centre, arena)
        if for_obstacles and isinstance(chooser, _Compiled):
            chooser.choose(snapshot, self._with_obstacles(frozenset([arena.centre])), NO_TURNS)
        self.choose(snapshot)
        self.start(*self._episode)

    def start(self, seed: int, episode: int) -> None:
        """Begin a search."""
        self._episode, self._last_move = (seed, episode), None
        self._blow(None)
        if self._chooser is not None:
            self._chooser.start(seed, episode)

    def avoid(self, cells: frozenset[Cell]) -> None:
        """From now on, these are the cells that have been found blocked."""
        if cells | self._plain.obstacles != self.model.obstacles:
            self.model = self._with_obstacles(cells)

    def situation(self, snapshot: Snapshot) -> Situation:
        if self._settings.air.model == "paper":  # It takes time, and no other belief goes by it.
            self._blow(snapshot.mean_wind or self._wind)
        costs = self._costs[self._last_move]
        return situation_of(snapshot, self.model, self._settings.odor.wind, costs)

    def choose(self, snapshot: Snapshot) -> int | None:
        """An index into MOVES, or None if the robot is shut in."""
        robot, model = snapshot.robot, self.model
        if model.obstacles and model.obstacles.issuperset(
            model.arena.after_move(robot, move) for move in model.arena.open_moves(robot)
        ):
            return None
        chooser = self._ready()
        if isinstance(chooser, _Interpreted):
            self._last_move = int(chooser.policy.choose(self.situation(snapshot)))
        else:
            self._blow(snapshot.mean_wind or self._wind)
            self._last_move = chooser.choose(snapshot, self.model, self._costs[self._last_move])
        return self._last_move

    def _ready(self) -> "_Compiled | _Interpreted":
        if self._chooser is None:
            if is_compiled(self._settings.policy.name):
                self._chooser = _Compiled(self._plain, self._settings)
            else:
                self._chooser = _Interpreted(self._settings)
            self._chooser.start(*self._episode)
        return self._chooser

    def _with_obstacles(self, cells: frozenset[Cell]) -> PursuitModel:
        return dataclasses.replace(self.model, obstacles=cells | self._plain.obstacles)

    def _blow(self, wind: Point | None) -> None:
        if wind != self._wind:
            self._wind, odor = wind, self._settings.odor
            self.model = self.model.with_odors_of(self._settings.in_wind(wind or odor.wind))


class _Interpreted:
    def __init__(self, settings: Settings) -> None:
        name = settings.policy.name
        self.policy: Any = (load_part(POLICIES[name]) if name in POLICIES else Plugin)(settings)

    def start(self, seed: int, episode: int) -> None:
        if hasattr(self.policy, "start"):
            self.policy.start(np.random.default_rng([POLICY, seed, episode]))


class _Compiled:
    """Lays the belief out for the kernels, and keeps the policy's tables true to the model."""

    def __init__(self, model: PursuitModel, settings: Settings) -> None:
        self._settings, self._filter, self._plain = settings, BayesFilter(model), model
        self.policy = make_policy(model, settings)
        self._unhindered = {any(model.odors[0].drift): self.policy}
        self._escape = Escape.build(model, settings, self.policy.uses_belief)

    def start(self, seed: int, episode: int) -> None:
        self.policy.start(seed, episode)
        self._escape.start()

    def choose(self, snapshot: Snapshot, model: PursuitModel, costs: Scores) -> int:
        if model is not self._filter.model:
            self._adopt(model)
        self._filter.assign(snapshot.probabilities, snapshot.robot)
        self._filter.let_flee()
        belief, (x, y) = self._filter.belief, snapshot.robot
        if self._settings.flows and hasattr(self.policy, "scores"):
            landings = belief.neighbours[y, x].tolist()
            open_moves = [move for move, cell in enumerate(landings) if cell != [x, y]]
            move = thrifty_move(self.policy.scores(belief), costs, open_moves)
        else:
            move = self.policy.choose(belief)
        if self._escape.is_needed:
            planes = belief.pair[belief.turn[0]]
            return int(steer(self._escape, planes, belief.neighbours[y, x], x, y, move))
        return move

    def _adopt(self, model: PursuitModel) -> None:
        before = self._filter.model
        self._filter.adopt(model)
        self._escape.passable[:] = model.passable
        is_windy = any(model.odors[0].drift)
        has_changed = (model.obstacles, is_windy) != (before.obstacles, any(before.odors[0].drift))
        if has_changed and self.policy.uses_belief:
            self.policy = self._policy_for(model, is_windy)

    def _policy_for(self, model: PursuitModel, is_windy: bool) -> Policy:
        """Obstacles change every table. Wind changes only what `best` plays."""
        if model.obstacles != self._plain.obstacles:
            return make_policy(model, self._settings)
        if is_windy not in self._unhindered:
            is_best = self._settings.policy.name == "best"
            same = self._unhindered[not is_windy]
            self._unhindered[is_windy] = make_policy(model, self._settings) if is_best else same
        return self._unhindered[is_windy]
