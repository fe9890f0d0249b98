"""Times a whole step on one core, beside plain NumPy, the floor and OTTO."""

import statistics
import time
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path

import numpy as np

from olfactory_pursuit import Settings, load_world
from olfactory_pursuit.belief import equations
from olfactory_pursuit.model import MOVES, PursuitModel
from olfactory_pursuit.policies.tables.q_table import QTable
from olfactory_pursuit.policies.weight import hybrid_weight
from olfactory_pursuit.simulation.episode import EpisodeRunner
from olfactory_pursuit.simulation.world import World

from .otto import INFOTAXIS, world_and_policy

ROUNDS, TURN_SECONDS = 25, 0.1
PLAIN = "the same in plain float64 NumPy"
OTTO = "OTTO's Infotaxis decision alone, 51 × 51"

# Each item is a piece of work that has been done: its steps and its seconds of processor time.
Work = Iterator[tuple[int, float]]


def timed(play: Callable[[int], int]) -> Work:
    for episode in count():
        started = time.process_time()
        yield play(episode), time.process_time() - started


def ours(settings: Settings) -> Work:
    """Whole episodes, so their set-up counts too."""
    runner = EpisodeRunner(settings)
    return timed(lambda episode: runner.play(episode).steps)


def plain_numpy(settings: Settings) -> Work:
    model, world = PursuitModel.from_settings(settings), World.build(settings)
    arena, landings, w = model.arena, model.landings, hybrid_weight(settings)
    q = QTable(model, settings.policy.discount).by_landing_cell()[..., : arena.width]

    def play(episode: int) -> int:
        robot = arena.centre
        world.start(settings.seed, episode)
        belief = model.motion.invariant[:, None, None] * model.start_law(robot)
        while not world.captured:
            predicted = equations.predict(belief, landings, model.motion.transition)
            cells = [arena.after_move(robot, move) for move in range(len(MOVES))]
            scores = [
                w * equations.expected_value(belief, q[y, x])
                - (1 - w)
                * equations.expected_entropy(predicted, equations.likelihoods(model, (x, y)))
                for x, y in cells
            ]
            robot = cells[int(np.argmax(scores))]
            world.step(*robot)
            belief = equations.update(predicted, model.likelihood(robot, world.level))
        return world.steps

    return timed(play)


def floor() -> Work:
    """The least that a step must do if it takes the entropy of the whole belief."""
    belief = np.random.default_rng(0).uniform(1e-9, 1e-4, 5 * 51 * 51).astype(np.float32)
    logarithms, one, repeats = np.empty_like(belief), np.float32(1), 500

    def play(_: int) -> int:
        for _ in range(repeats):
            np.log(belief, out=logarithms)  # Unlike log2, this has vector code for AVX2.
            np.multiply(belief, one, out=belief)
        return repeats

    return timed(play)


def otto(checkout: Path) -> Work:
    """Its Infotaxis decisions alone, along its own searches, with our λ and R."""
    world, policy = world_and_policy(checkout, INFOTAXIS)
    while True:
        started = time.process_time()
        action = policy.choose_action()
        yield 1, time.process_time() - started
        _, _, found = world.step(action, quiet=True)
        if found or world.agent_stuck:
            world.restart()


def microseconds_per_step(work: Work) -> float:
    steps, seconds = 0, 0.0
    while seconds < TURN_SECONDS:
        more_steps, more_seconds = next(work)
        steps, seconds = steps + more_steps, seconds + more_seconds
    return seconds / steps * 1e6


def report(otto_checkout: Path | None) -> None:
    large = {"arena.width": 161, "arena.height": 161, "max_steps": 1000}
    contenders = {
        "hybrid step, discrete, 51 × 51 × 5": ours(load_world("discrete")),
        PLAIN: plain_numpy(load_world("discrete")),
        "floor: one logarithm, one read and write of that belief": floor(),
        "hybrid step, stationary, 51 × 51": ours(load_world("stationary")),
        "hybrid step, continuous, 51 × 51 × 9": ours(load_world("continuous")),
        "hybrid step, discrete, 161 × 161 × 5 (10.0 × the cells)": ours(
            load_world("discrete", large)
        ),
    }
    if otto_checkout is not None:
        contenders[OTTO] = otto(otto_checkout)

    # They take turns, and a ratio is taken within a round, so that a busy moment slows both sides.
    rounds = [
        {name: microseconds_per_step(work) for name, work in contenders.items()}
        for _ in range(ROUNDS)
    ]
    rival = OTTO if otto_checkout else PLAIN
    title = "OTTO" if otto_checkout else "NumPy"
    print(
        f"| one core, median of {ROUNDS} rounds | µs | times as fast as {title} | its quartiles |"
    )
    print("|---|---|---|---|")
    for name in contenders:
        median = statistics.median(times[name] for times in rounds)
        low, middle, high = statistics.quantiles(times[rival] / times[name] for times in rounds)
        print(f"| {name} | {median:.1f} | {middle:.1f} | {low:.1f}–{high:.1f} |", flush=True)
