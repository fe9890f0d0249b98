"""The training of a network, for one world or for a family of them."""

import dataclasses
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

import numpy as np

from ...model import PursuitModel
from ...policies.learned.appraiser import BIAS, GUESS, TYPICAL_GUESS, Appraiser, input_count
from ...policies.learned.lookahead import INPUTS, Lookahead
from ...policies.learned.network import UNITS
from ...policies.learned.stored import GENERAL, TAILORED, Stored
from ...policies.learned.tailored import PRACTICE, Tailored
from ...policies.quadrants import QUADRANTS
from ...settings import Settings
from . import losses
from .families import draw_world
from .learning import Learner, drawn_network
from .practice import Practice

RATE = 1e-3
# The steps of practice between two spells of learning. In a family they are shared among worlds.
ROUND, FAMILY_TURN = 2048, 64
# So that Ctrl-C is not kept waiting, a round handles no more probabilities than this.
MOST_WORK = 50_000_000
# A thread has so many worlds of a family at a time, and each is replaced after about so many steps.
FAMILY_WORLDS, WORLD_STEPS = 128, 15_000
# Practice takes more levels for rare than play does, which saves a third of its time.
RARE = 0.05
# A sample is learned from so many times. Beyond so many steps left, planning makes it dearer.
REUSE, DEAR_REUSE, DEAR_STEPS = 2, 6, 150
GENERAL_TRACE, LONGEST_TRACE = 0.85, 0.97
# The training that a file of format 1 is taken to have had.
_UNKNOWN_SECONDS, _MOVES_A_SECOND = 3600.0, 15_000
_WATCH_SECONDS, _POWER = 0.25, 0.44


def untrained(settings: Settings | None, random: np.random.Generator) -> Stored:
    """For a world it begins much as space-aware Infotaxis, which seldom goes round in circles."""
    if settings is None:
        return Stored(GENERAL, drawn_network(INPUTS, True, random), seconds=1e-9)
    model = PursuitModel.from_settings(settings)
    network = drawn_network(input_count(model), _is_square(model), random)
    # In the benchmark's worlds, searches take about 2 guess^0.44 / √(the chance of another whiff).
    first = model.start_law(centre := model.arena.centre)
    whiff = (first * (model.at_large(centre) - model.likelihood(centre, 0))).sum() / len(first)
    bias = math.log(2 / math.sqrt(max(whiff, 1e-3))) + _POWER * TYPICAL_GUESS
    network.last[[UNITS + BIAS, UNITS + GUESS]] = bias / QUADRANTS, _POWER / QUADRANTS
    return Stored(TAILORED, network, seconds=1e-9)


def _is_square(model: PursuitModel) -> bool:
    """Whether the world stays the same when x and y are exchanged."""
    arena, (x, y) = model.arena, model.arena.centre
    return arena.width == arena.height and x == y and not any(model.odors[0].drift)


class NetworkCourse:
    def __init__(self, stored: Stored, settings: Settings, family: str | None, jobs: int) -> None:
        assert stored.network is not None
        self._stored, self._settings, self._family = stored, settings, family
        self._network, self._is_general = stored.network, stored.kind == GENERAL
        model = PursuitModel.from_settings(settings)
        is_symmetric = self._is_general or _is_square(model)
        self._turn = min(MOST_WORK // (model.states * model.arena.floor.size) + 4, ROUND)
        errors = losses.of_discounts if self._is_general else losses.of_steps
        seeds = np.random.SeedSequence([settings.seed, stored.steps]).spawn(jobs + 1)
        self._learner = Learner(
            self._network, errors, is_symmetric, np.random.default_rng(seeds[0])
        )
        self._randoms = [np.random.default_rng(seed) for seed in seeds[1:]]
        self._steps, self._recent, self._steps_left = 0, np.zeros(2), 20.0
        # Compile here, where Ctrl-C is heard.
        self._practice(settings).play(2, 2, 0.0, self._randoms[0])
        self._seconds = stored.seconds or _UNKNOWN_SECONDS

    @property
    def stored(self) -> Stored:
        return dataclasses.replace(
            self._stored, seconds=self._seconds, steps=self._stored.steps + self._steps
        )

    @property
    def status(self) -> str:
        steps, searches = self._recent
        lately = f", lately {steps / searches:.1f} steps a search" if searches > 1 else ""
        return f"{self._stored.steps + self._steps:,} moves of practice{lately}"

    def work(self, seconds: float, watch: Callable[[], object]) -> None:
        new, end = seconds * len(self._randoms), time.monotonic() + seconds
        if seconds > 0:
            self._work(
                lambda: (end - time.monotonic()) / seconds, new / (new + self._seconds), watch
            )

    def work_for_moves(self, moves: int, watch: Callable[[], object]) -> None:
        """With one thread, the same start then always gives the same network."""
        old, end = self.stored.steps or self._seconds * _MOVES_A_SECOND, self._steps + moves
        self._work(lambda: (end - self._steps) / moves, moves / (moves + old), watch)

    def _work(
        self, share_left: Callable[[], float], novelty: float, watch: Callable[[], object]
    ) -> None:
        """The smaller its part of all the network's training, the more gently it goes."""
        rate, old = RATE * math.sqrt(novelty), self._seconds
        stop, began = threading.Event(), time.process_time()

        def go_on(random: np.random.Generator) -> None:
            pool: list[Practice] = []
            while not stop.is_set() and (left := share_left()) > 0:
                self._play_round(pool, random, rate * left)

        with ThreadPoolExecutor(len(self._randoms)) as threads:
            try:
                waiting = {threads.submit(go_on, random) for random in self._randoms}
                while waiting:
                    done, waiting = wait(waiting, _WATCH_SECONDS, FIRST_EXCEPTION)
                    for each in done:
                        each.result()
                    self._seconds = old + time.process_time() - began
                    watch()
            finally:
                stop.set()

    def _play_round(self, pool: list[Practice], random: np.random.Generator, rate: float) -> None:
        """Practise in the worlds of one thread, and learn from that."""
        settings, left = self._settings, self._steps_left
        longest, trace = settings.max_steps, GENERAL_TRACE
        if not self._is_general:  # A network that goes in circles learns little from it.
            longest, trace = (
                min(int(50 + 12 * left), longest),
                min(left / (left + 5), LONGEST_TRACE),
            )
        turn = FAMILY_TURN if self._family else self._turn
        played = []
        for _ in range(ROUND // turn if self._family else 1):
            if len(pool) < (FAMILY_WORLDS if self._family else 1):
                world = draw_world(self._family, random) if self._family else settings
                pool.insert(0, self._practice(world))
            practice = pool.pop(0)
            played.append(practice.play(turn, longest, trace, random))
            if not self._family or practice.steps < WORLD_STEPS * random.uniform(0.5, 1.5):
                pool.append(practice)
        inputs, targets, searches, spent = zip(*played, strict=True)
        all_targets, steps = np.concatenate(targets), turn * len(played)
        reuse = DEAR_REUSE if left > DEAR_STEPS else REUSE
        self._learner.learn(np.concatenate(inputs), all_targets, rate, reuse)
        if len(all_targets):
            self._steps_left = max(left + 0.05 * (-float(all_targets.mean()) - left), 1.0)
        self._steps += steps
        self._recent = 0.98 * self._recent + (sum(spent), sum(searches))

    def _practice(self, settings: Settings) -> Practice:
        model, network = PursuitModel.from_settings(settings), self._network
        if self._is_general:
            both = Lookahead.of(network, model, settings)
            return Practice(both, both, model, settings)
        judge, guide = Appraiser.of(network, model), Tailored.of(network, model, PRACTICE)
        guide = guide._replace(appraiser=guide.appraiser._replace(rare=RARE))
        return Practice(judge._replace(rare=RARE), guide, model, settings)
