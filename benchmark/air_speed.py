"""The time and the memory of a step under `air.model: field`.

python -m benchmark.air_speed
"""

import resource
import time
from typing import Any

import numpy as np
from scipy.sparse.linalg import splu

from olfactory_pursuit import Searcher, load_world
from olfactory_pursuit.belief.air.resting import REFRESHED_PER_STEP
from olfactory_pursuit.model import Arena
from olfactory_pursuit.model.airflow.mesh import Mesh
from olfactory_pursuit.model.airflow.transport import Transport
from olfactory_pursuit.model.airflow.wind import WindEstimate
from olfactory_pursuit.simulation.gas_world import GasWorld
from olfactory_pursuit.simulation.search import Search

from .plain_air import PlainAir

LARGE = {"arena.map": "", "arena.boundary": "walls", "arena.width": 200, "arena.height": 200}
LARGE_STEPS = 300


def against_scipy(steps: int = 60) -> None:
    """Both fit the wind to the readings of a real search, and solve for the same footprints."""
    settings = load_world("leak", {"max_steps": steps, "target.capture_radius": 0.2})
    searcher = Searcher(settings)
    search = Search(GasWorld(settings), searcher, 0, 0)
    while search.needs_move():
        search.go_to(searcher.plan())
    arena, samples = Arena.from_settings(settings), searcher.tracker.history
    mesh = Mesh.of(arena)
    estimate, transport, plain = WindEstimate(mesh, True), Transport(mesh), PlainAir(mesh)
    nodes = [mesh.node_at[arena.nearest_cell(each[1:3])[::-1]] for each in samples]
    ours, theirs, errors = [], [], []
    for step, sample in enumerate(samples):
        estimate.add(nodes[step], sample.wind or (0, 0))
        sensors = (
            np.arange(mesh.size) == np.array(nodes[: step + 1])[-1 - REFRESHED_PER_STEP :, None]
        )
        sensors = sensors.astype(np.float64)
        began = time.process_time()
        exact = plain.wind(estimate)
        between = time.process_time()
        transport.blow(wind := estimate.fit())
        for sensor in sensors:
            transport.footprint(sensor)
        ended = time.process_time()
        splu(plain.transport(wind)).solve(sensors.T, "T")
        theirs.append(between - began + time.process_time() - ended)
        ours.append(ended - between)
        errors.append(np.linalg.norm(wind.velocity - exact) / np.linalg.norm(exact))
    our_time, their_time = np.median(ours), np.median(theirs)
    print(
        f"wind and footprints on {mesh.size} cells: {1e3 * our_time:.2f} ms, and "
        f"{1e3 * their_time:.1f} ms by SciPy, so {our_time / their_time:.3f} of it; the wind is "
        f"{np.median(errors):.0%} off SciPy's, at the median of {len(ours)} steps"
    )


def on_a_large_floor(world: str, overrides: dict[str, Any]) -> None:
    """A whole step, from the reading to the next place, in a wind that turns and in some odor."""
    searcher = Searcher(load_world(world, LARGE | overrides))
    searcher.tracker.compile()
    place, times = (0.0, 0.0), []
    for step in range(LARGE_STEPS):
        wind = 0.3 * np.cos(place[1] / 3), 0.3 * np.sin(place[0] / 3)
        began = time.process_time()
        searcher.observe(step, place, 2.0 * (step % 100 > 70), wind)
        place = searcher.plan()
        times.append(1e3 * (time.process_time() - began))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"{world} on 200 x 200 cells: {np.mean(times[1:]):.0f} ms a step, and {max(times[1:]):.0f} "
        f"at most, after a first of {times[0]:.0f}; the process has had {megabytes:.0f} MB at most"
    )


if __name__ == "__main__":
    against_scipy()
    for name in ("leak", "ventilated"):
        on_a_large_floor(name, {})
