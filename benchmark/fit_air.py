"""Fits the weights of belief/air/weights.json, by logistic regression over simulated searches.

python -m benchmark.fit_air TABLE FOLDER [--steps 100000]

The robot searches invented rooms and buildings with the weights that it has. After each search,
they take a step of Fisher scoring towards giving the true place more belief. FOLDER keeps the maps
and the progress, so that a run can go on from the last. Fit `near` after the `trail` that it
corrects.
"""

import argparse
import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from olfactory_pursuit import Searcher, load_world
from olfactory_pursuit.belief.air import weights
from olfactory_pursuit.belief.air.moving import MovingTarget
from olfactory_pursuit.belief.air.tracker import FieldTracker
from olfactory_pursuit.settings.declaration import with_values
from olfactory_pursuit.simulation.rehearsed import rehearsed
from olfactory_pursuit.simulation.scene import make_world
from olfactory_pursuit.simulation.search import Search

from .buildings import building, save

Floats = NDArray[np.float64]

TABLES = "trail", "near", "peak"
# The buildings from this seed on are left for testing.
BUILDINGS = 6
WORLDS, LONGEST_SEARCH = 36, 160
# Searches before the first change of the weights, and between two changes.
FIRST_BATCH, BATCH = 12, 6
# In units of information: what holds the weights at first, and what pulls them to 0 in each search.
STIFFNESS, MOVING_RIDGE, RESTING_RIDGE = 10.0, 0.6, 0.03
# Of the information so far, this much is kept at each change. And in nats, the largest change.
MEMORY, LARGEST_CHANGE = 0.97, 0.3
# The belief is judged every so many steps, at the truth and at places drawn from the belief itself.
# A moving target may have come to each by many paths, of which a few are drawn.
EVERY, RIVALS, PATHS = 6, 12, 3
NEAR_RIDGE, NEWTON_STEPS, FIRST_LOOK = 1.0, 12, 1_000_000


def worlds(is_moving: bool, is_slow: bool, folder: Path) -> Iterator[dict[str, Any]]:
    """Rooms and buildings, weak and strong sources, with and without an anemometer."""
    for number in range(WORLDS):
        rng, layout = np.random.default_rng([is_moving, is_slow, number]), number % 12
        world: dict[str, Any] = {"max_steps": LONGEST_SEARCH}
        if number % (6 if is_slow else 2) == 0:
            seed = number // (6 if is_slow else 2) % BUILDINGS
            world["arena.map"] = str(save(building(seed), folder / f"building_{seed}.yaml"))
        else:
            cell, side = (0.25, 0.3, 0.3, 0.4, 0.5)[layout % 5], 3.2 + layout % 7 * 0.6
            world |= {"arena.map": "", "arena.boundary": "walls", "arena.cell": cell}
            world |= {"arena.width": round(1.3 * side / cell), "arena.height": round(side / cell)}
            world |= {"sim.flow.layout": number + 1, "target.capture_radius": max(1.5 * cell, 0.5)}
        world |= {
            "sim.gas_scale": float(np.exp(rng.uniform(-2.5, 1.5))),
            "sim.flow.speed": float(np.exp(rng.uniform(-1.6, 0.3))),
            "sim.filaments.turbulence": rng.uniform(0.02, 0.1),
            "sim.filaments.size": rng.uniform(0.07, 0.16),
            "sim.filaments.rate": rng.uniform(3, 10),
            "sim.filaments.lifetime": rng.uniform(40, 120),
            "wind.source": "topic" if rng.random() < (0.3 if is_slow else 0.7) else "setting",
        }
        if rng.random() < (0.75 if is_slow else 0.45):  # It goes on checking, and never claims.
            world |= {"capture.source": "belief", "capture.belief": 0.9}
        if number % 12 == 11:  # Lone whiffs, as in the paper.
            world |= {"odor.plume": "steady", "odor.length_scale": 1.2, "odor.rate": 0.4}
        if is_moving:
            fastest = 0.07 if is_slow else 0.13
            world["target.speed"] = rng.uniform(0.4, 1) * fastest
        if is_slow:
            world |= {"sensor.detector": "onset", "sim.sensor_noise": 0.03, "sensor.x": 0.1}
            world |= {"sim.sensor_rise": rng.uniform(1.5, 4), "base": "differential"}
            world |= {"sim.sensor_recovery": rng.uniform(8, 25), "step_period": "auto"}
            world |= {"drive.max_speed": rng.uniform(0.18, 0.35), "drive.max_acceleration": 0.6}
            world["drive.max_turn_rate"] = 2.0
        yield world


class Pupil:
    """Looks over a tracker's shoulder, with the truth at hand."""

    def __init__(self, name: str, overrides: dict[str, Any]) -> None:
        settings = rehearsed(load_world(name, overrides))
        self._world, self._searcher = make_world(settings), Searcher(settings)
        # To the simulator it has a close-range detector, so that an ideal robot need not be driven.
        self._searcher.settings = with_values(settings, {"capture.source": "target_found"})
        self._never_ends = settings.capture.source == "belief"
        assert isinstance(self._searcher.tracker, FieldTracker)
        self._tracker, self._target = self._searcher.tracker, self._searcher.tracker.target
        self._weigh = self._target.weigh
        self._target.weigh = self._note  # type: ignore[method-assign, assignment]
        self._facts: list[tuple[Any, ...]] = []
        self._rng = np.random.default_rng(0)
        if isinstance(self._target, MovingTarget):
            step = self._target.runs.step()
            slots = step.indptr[:-1, None] + np.arange(np.diff(step.indptr).max())
            self._origins = step.indices.take(slots, mode="clip")
            self._chances = step.data.take(slots, mode="clip") * (slots < step.indptr[1:, None])

    def _note(self, *facts: Any) -> Any:
        result = self._weigh(*facts)
        if isinstance(self._target, MovingTarget):
            self._facts.append((*facts, self._target.joint.copy()))
        else:
            self._facts = [facts[1:]]
        return result

    def search(self, table: Floats, episode: int) -> tuple[Floats, list[float]]:
        """What the truth and its rivals have gathered of each product of facts, at [judgement,
        place, product]. And at each judgement, the nats by which the belief beats a flat one."""
        self._target.weights, search = table, self._begin(episode)
        if isinstance(self._target, MovingTarget):  # It is the filter that is judged.
            self._target.near_weights[:] = 0
        arena, gains = self._tracker.arena, []
        judged: Any = []
        number = np.cumsum(arena.floor).reshape(arena.floor.shape) - 1
        while search.needs_move():
            search.go_to(self._searcher.plan())
            if search.scene.steps % EVERY == EVERY - 1:
                belief = self._tracker.position()[arena.floor]
                truth = number[arena.nearest_cell(search.scene.target)[::-1]]
                cells = [truth, *_draw(np.tile(belief, (RIVALS, 1)), self._rng)]
                gains.append(np.log(belief[truth] * len(belief) + 1e-6))
                if isinstance(self._target, MovingTarget):
                    judged.append((len(self._facts) - 1, np.repeat(cells, PATHS)))
                else:
                    of_search, of_places = self._facts[0]
                    judged.append(of_places.T[cells, :, None] * of_search)
        if judged and isinstance(self._target, MovingTarget):
            judged = self._along_paths(dict(judged), table.shape)
        return np.reshape(judged, (-1, 1 + RIVALS, table.size)), gains

    def look(self, table: Floats, episode: int) -> list[list[float]]:
        """For each step, the facts of `closeness.py` and then whether the target was in reach."""
        rows: list[list[float]] = []

        def note(facts: Floats) -> float:
            rows.append([*facts, math.dist(self._tracker.inlet, search.scene.target) <= radius])
            return float(table @ facts)

        self._target.weigh_nearness = note  # type: ignore[union-attr, method-assign]
        search, radius = self._begin(episode), self._tracker.settings.target.capture_radius
        while search.needs_move():
            search.go_to(self._searcher.plan())
        return rows

    def _begin(self, episode: int) -> Search:
        self._facts = []
        self._tracker.forget()
        search = Search(self._world, self._searcher, 1000, episode)
        if self._never_ends:
            search.scene.exposure.is_caught_from = lambda inlet: False  # type: ignore[method-assign]
        return search

    def _along_paths(self, ends: dict[int, Any], shape: tuple[int, ...]) -> Floats:
        """Draws paths backwards from these cells at these steps, and sums the facts on the way."""
        count, last = PATHS * (1 + RIVALS) * len(ends), max(ends)
        states, met = np.zeros(0, np.intp), np.zeros((count, shape[0], last + 1), np.float32)
        for step in range(last, -1, -1):
            _, of_places, leaving, joint = self._facts[step]
            origins, cells = self._origins[states], joint.shape[1]
            chosen = _draw(joint.take(origins) * self._chances[states], self._rng)
            states = origins[np.arange(len(states)), chosen]
            if step in ends:
                headings = _draw(joint.T[ends[step]], self._rng)
                states = np.concatenate([states, headings * cells + ends[step]])
            met[: len(states), :-1, step] = of_places.T[states % cells]
            met[: len(states), -1, step] = leaving.take(states)
        of_samples = np.array([facts[0] for facts in self._facts[: last + 1]])
        sums = met.reshape(-1, last + 1) @ of_samples
        return np.asarray(sums.reshape(-1, PATHS, *shape).mean(axis=1), np.float64)


def _draw(odds: Floats, rng: np.random.Generator) -> NDArray[np.intp]:
    """A column for each row."""
    sums = odds.cumsum(axis=1)
    return np.asarray((sums < rng.random((len(sums), 1)) * sums[:, -1:]).sum(axis=1))


def fit(name: str, folder: Path, steps: int) -> None:
    is_moving, table = name.endswith("trail"), weights.table(name)
    pupils = [
        Pupil("ventilated" if is_moving else "leak", world)
        for world in worlds(is_moving, name.startswith("slow"), folder)
    ]
    progress, ones = folder / f"{name}.npz", np.eye(table.size)
    information, score = np.zeros_like(ones), np.zeros(table.size)
    episode, judgements = 0, 0.0
    ridge = MOVING_RIDGE if is_moving else RESTING_RIDGE
    if progress.exists():
        with np.load(progress) as stored:
            information, (episode, judgements) = stored["information"], stored["counts"].astype(int)
    while steps > 0:
        gains: list[float] = []
        tables = []
        for pupil in pupils:
            sums, gained = pupil.search(table, episode := episode + 1)
            sums = sums - sums[:, 1:].mean(axis=1, keepdims=True)
            rivals = sums[:, 1:].reshape(-1, table.size)
            information += rivals.T @ rivals / (RIVALS - 1) + ridge * ones
            score += sums[:, 0].sum(axis=0) - ridge * table.ravel()
            gains, judgements = gains + gained, judgements + len(gained)
            if episode >= FIRST_BATCH and episode % BATCH == 0:
                change = np.linalg.solve(information + STIFFNESS * ones, score)
                change *= min(math.sqrt(LARGEST_CHANGE * judgements / (change @ score)), 1.0)
                tables.append(table := table + change.reshape(table.shape))
                information, judgements, score = (
                    MEMORY * information,
                    MEMORY * judgements,
                    0 * score,
                )
        steps -= EVERY * len(gains)
        print(f"after {episode} searches: {np.mean(gains):.2f} nats", flush=True)
        np.savez(progress, information=information, counts=[episode, judgements])
        _store(name, np.mean(tables, axis=0))


def fit_nearness(name: str, folder: Path, steps: int) -> None:
    """Every step counts here, and all the searches so far are fitted at once."""
    table, kept = weights.table(name)[0], folder / f"{name}.npy"
    rows = np.load(kept).tolist() if kept.exists() else []
    rooms = (
        each for each in worlds(True, name.startswith("slow"), folder) if not each["arena.map"]
    )
    pupils = [Pupil("ventilated", room | {"capture.source": "belief"}) for room in rooms]
    goal = len(rows) + steps
    while len(rows) < goal:
        for pupil in pupils:
            rows += pupil.look(table, FIRST_LOOK + len(rows))
        facts, is_near = np.array(rows)[:, :-1], np.array(rows)[:, -1]
        table = np.zeros_like(table)
        for _ in range(NEWTON_STEPS):
            chance = 1 / (1 + np.exp(-facts @ table - facts[:, -1]))
            curvature = (facts.T * chance * (1 - chance)) @ facts + NEAR_RIDGE * np.eye(len(table))
            slope = facts.T @ (is_near - chance) - NEAR_RIDGE * table
            table += np.linalg.solve(curvature, slope)
        print(f"after {len(rows)} steps: {is_near[chance > 0.8].mean():.0%} right", flush=True)
        np.save(kept, rows)
        _store(name, table[None])


def _store(name: str, table: Floats) -> None:
    stored = json.loads(weights.FILE.read_text(encoding="utf-8"))
    stored[name] = dict(zip(stored[name], table.round(3).tolist(), strict=True))
    text = json.dumps(stored, indent=1).replace("\n   ", " ").replace("\n  ]", " ]")
    weights.FILE.write_text(text + "\n", encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=[*TABLES, *(f"slow {each}" for each in TABLES)])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--steps", type=int, default=100_000)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    fitter = fit_nearness if arguments.table.endswith("near") else fit
    fitter(arguments.table, arguments.folder, arguments.steps)


if __name__ == "__main__":
    main()
