"""Measures the tables of docs/locate.md. Exits 1 if a goal on the real recordings is missed."""

import argparse
import csv
import functools
import math
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from examples.site_log.simulate import FENCE, Log, fixed, simulate, wander, write
from olfactory_pursuit import load_world
from olfactory_pursuit.locating.finding import Finding
from olfactory_pursuit.locating.replay import locate
from olfactory_pursuit.sensing.logs.layout import Layout
from olfactory_pursuit.sensing.logs.survey import read_survey

# Constants are to be chosen on seeds below this one.
FIRST_SEED = 1000
MOST_ERROR, FEWEST_INSIDE, MOST_AREA = 6.0, 7, 1000.0
SCENES = {
    "fixed": "eight fixed sensors, 3 h",
    "flawed": "the same, with a poor vane and a leak that is on half of the time",
    "carried": "one fast sensor carried about, 20 min",
    "moving": "eight fixed sensors, a source that moves at 0.02 m/s, 1 h",
}
MOVING = {"target.speed": 0.02, "target.motion": "continuous", "target.persistence": 1200}
ROOM = {"arena.width": 20, "arena.height": 16, "arena.x": 3.15, "arena.y": 2.55}
ROOM_SOURCES = {"exp01": 2.7 + 0.5j, "exp05": 2.7 + 2.7j}
ROOM_SENSORS = tuple(
    (f"C_{i}{j}{k}", x, y)
    for i, x in enumerate((0.8, 2.9, 5.1))
    for j, y in enumerate((0.7, 2.3, 3.9))
    for k in range(3)
)


class Score(NamedTuple):
    error: float
    rank: float
    """The belief in cells likelier than the true one. Below 0.9, that is in the region."""
    area: float
    crossing: float
    """The error of the baseline."""
    confidence: float


def find(
    log: Path, values: Mapping[str, object], world: str = "methane_site", **layout: Any
) -> Finding:
    settings = load_world(world, {"sensor.log.file": str(log), **values})
    return locate(read_survey(settings.sensor, Layout(**layout)), settings)


def crossing(finding: Finding) -> complex:
    """The baseline: the cell that is nearest to the lines upwind of all detections."""
    x, y = np.meshgrid(finding.belief.x, finding.belief.y)
    places, cost = (x + 1j * y).ravel(), np.zeros(x.size)
    for sample in finding.samples:
        if sample.detected and sample.wind and (wind := complex(*sample.wind)):
            way = (complex(sample.x, sample.y) - places) * abs(wind) / wind
            cost += np.where(way.real > 0, abs(way.imag), abs(way))
    return complex(places[cost.argmin()])


def score(finding: Finding, truth: complex) -> Score:
    belief, estimate = finding.belief.probability, finding.estimate
    x, y = finding.arena.nearest_cell((truth.real, truth.imag))
    error = abs(complex(*estimate.position) - truth)
    rank = belief[belief > belief[y, x]].sum()
    return Score(
        error, float(rank), finding.area, abs(crossing(finding) - truth), estimate.confidence
    )


def methane(folder: Path) -> bool:
    head("release", "error (m)", "baseline's", "in the 90% region", "its area (m²)", "confidence")
    with (folder / "sources.csv").open(encoding="utf-8") as stream:
        truths = {name: float(x) + 1j * float(y) for name, x, y, *_ in [*csv.reader(stream)][1:]}
    scores = []
    for name, truth in truths.items():
        scores.append(each := score(find(folder / name, {}), truth))
        verdict = "yes" if each.rank < 0.9 else "no"
        errors = f"{each.error:.1f}", f"{each.crossing:.1f}"
        row(name, *errors, verdict, f"{each.area:.0f}", f"{each.confidence:.0%}")
    error, _, area, baseline, confidence = np.median(scores, axis=0)
    inside = sum(each.rank < 0.9 for each in scores)
    errors = f"{error:.1f}", f"{baseline:.1f}"
    row("median", *errors, f"{inside} of {len(scores)}", f"{area:.0f}", f"{confidence:.0%}")
    print()
    return bool(error <= MOST_ERROR and inside >= FEWEST_INSIDE and area < MOST_AREA)


def orebro(folder: Path) -> bool:
    head("recording", "target", "error (m)", "in the 90% region", "its area (m²)")
    is_met = True
    for path in sorted(folder.glob("exp0[15]*.csv")):
        for name, values in (("may move", ROOM), ("at rest", {**ROOM, "target.speed": 0})):
            finding = find(path, values, "turtlebot3_arduino", place=ROOM_SENSORS)
            each = score(finding, ROOM_SOURCES[path.name[:5]])
            is_met &= each.rank < 0.9
            verdict = "yes" if each.rank < 0.9 else "no"
            row(path.name[:5], name, f"{each.error:.1f}", verdict, f"{each.area:.1f}")
    print()
    return is_met


def circuit(seconds: Any) -> Any:
    """A walk at about 1 m/s that covers the site."""
    return 60 * np.sin(seconds / 53) + 42j * np.sin(seconds / 86)


def scene(kind: str, seed: int) -> tuple[Log, complex, dict[str, object]]:
    """Its log, where the source ends, and its settings."""
    rng = np.random.default_rng([seed, 7])
    source, rate = complex(rng.uniform(-52, 52), rng.uniform(-32, 32)), 500 * 12 ** rng.random()
    spell, fence, here = rng.uniform(600, 3000), [*map(fixed, FENCE)], fixed(source)
    run = functools.partial(simulate, seed, grams_per_hour=rate)
    if kind == "carried":
        return run(here, [circuit], 1200, period=2, slowest_sensor=4), source, {}
    if kind == "moving":

        def roam(seconds: Any) -> Any:
            return 0.7 * source * np.exp(1j * (seconds - 3600) * 0.02 / max(abs(0.7 * source), 7))

        return run(roam, fence, 3600), 0.7 * source, MOVING
    if kind == "fixed":
        return run(here, fence, 3 * 3600), source, {}
    log = run(here, fence, 3 * 3600, is_on=lambda seconds: seconds // spell % 2)
    errors = 0.1 * rng.normal() + 0.15 * wander(rng, len(log.wind), 20)
    return log._replace(wind=log.wind * np.exp(1j * errors)), source, {}


def find_in(log: Log, values: Mapping[str, object]) -> tuple[Finding, float]:
    """The finding, and the processor's seconds that it took from the file."""
    with tempfile.TemporaryDirectory() as folder:
        write(log, path := Path(folder, "log.csv"))
        start = time.process_time()
        return find(path, values), time.process_time() - start


def simulated(logs: int) -> None:
    head("simulated", "median error (m)", "baseline's", "in the 90% region", "its median (m²)",
         "mean confidence", "within 10 m")  # fmt: skip
    for kind, name in SCENES.items():
        scenes = (scene(kind, FIRST_SEED + each) for each in range(logs))
        scores = [score(find_in(log, values)[0], truth) for log, truth, values in scenes]
        error, rank, area, baseline, confidence = np.transpose(scores)
        medians = (f"{np.median(each):.1f}" for each in (error, baseline))
        cells = percent(rank < 0.9), f"{np.median(area):.0f}", percent(confidence)
        row(name, *medians, *cells, percent(error <= 10))
    print()


def percent(values: Any) -> str:
    return f"{100 * np.mean(values):.0f} ± {np.std(values) / math.sqrt(len(values)):.0%}"


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def head(*cells: str) -> None:
    row(*cells)
    print("|---" * len(cells) + "|")


def scaling() -> None:
    seconds = []
    for hours in (0.5, 3, 30):  # The first loads the kernels.
        log = simulate(FIRST_SEED, fixed(10j), [*map(fixed, FENCE)], hours * 3600)
        seconds.append(find_in(log, {})[1])
    print(
        f"14,400 rows take {seconds[2] / seconds[1]:.1f} times as long as 1,440: {seconds[2]:.1f} s"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmark.locate", description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, help="a folder with methane/ and orebro/")
    parser.add_argument("--logs", type=int, default=20, help="of each scene (default: 20)")
    arguments = parser.parse_args()
    if arguments.data and not (arguments.data / "methane" / "sources.csv").is_file():
        parser.error(f"{arguments.data} has no methane/sources.csv; see docs/locate.md")
    goals = (
        [methane(arguments.data / "methane"), orebro(arguments.data / "orebro")]
        if arguments.data
        else []
    )
    if arguments.logs > 0:
        simulated(arguments.logs)
    scaling()
    sys.exit(not all(goals))
