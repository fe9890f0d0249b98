"""Plays the same episodes at many settings, into a folder that an interrupted run resumes from."""

import contextlib
import dataclasses
import functools
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError, shown
from ...settings import Settings
from ..parallel.batches import Order, Played
from ..parallel.workers import Workers
from ..statistics import costs, search_statistics
from .episode_table import Episodes, EpisodeTable, csv_line
from .folder import JOURNAL, SUMMARY, SweepFolder
from .manifest import Manifest, derived_difference, outdated
from .plan import Values, make_plan


@dataclass(frozen=True, eq=False)
class Point:
    values: Values
    """Every key that the sweep varies, also those that this point takes from the base."""
    settings: Settings
    hybrid_weight: float | None
    episodes: NDArray[np.int64]
    """The number of each episode, rising. Only an unfinished sweep has gaps."""
    steps: NDArray[np.int64]
    captured: NDArray[np.bool_]

    def summary(self) -> dict[str, float | None]:
        return search_statistics(self.steps, self.captured, self.settings)

    @property
    def costs(self) -> NDArray[np.int64]:
        return costs(self.steps, self.captured, self.settings)

    @functools.cached_property
    def mean_steps(self) -> float:
        """NaN without episodes."""
        return _or_nan(self.summary()["mean_steps"])

    @functools.cached_property
    def sem_steps(self) -> float:
        """The standard error of the mean. NaN with fewer than two episodes."""
        return _or_nan(self.summary()["sem_steps"])


@dataclass(frozen=True, eq=False)
class Sweep:
    keys: tuple[str, ...]
    points: tuple[Point, ...]
    episodes: int
    """How many each point is to have."""

    @property
    def missing(self) -> int:
        """How many episodes are still to be played, over all the points."""
        played = sum(int((point.episodes < self.episodes).sum()) for point in self.points)
        return len(self.points) * self.episodes - played


def load_sweep(folder: str | os.PathLike[str]) -> Sweep:
    """All that a folder holds, whether its sweep is finished, interrupted or running."""
    store = SweepFolder(folder)
    manifest = store.manifest()
    return _sweep(manifest, _read(store, manifest))


def run_sweep(
    folder: str | os.PathLike[str],
    base: Settings,
    points: Sequence[Mapping[str, object]],
    episodes: int,
    workers: Workers,
    progress: Callable[[int], object] | None = None,
    *,
    resumed: Callable[[int], object] | None = None,
) -> Sweep:
    """Play episodes 0 to `episodes` − 1 at each point, but for those that the folder holds.

    A point is what it changes of `base`. The result has just those episodes, even if the folder
    holds more. `resumed` is told once how many were found, and `progress` how many more are stored.
    """
    plan, store = make_plan(base, points, episodes), SweepFolder(folder)
    store.check(plan)  # A folder that is refused does not even get a lock file.
    # A finished sweep can be read from an archive. Any other fails there at its first write.
    with contextlib.nullcontext() if store.is_read_only else store.claimed():
        stored, manifest = store.check(plan), Manifest.of(plan)
        if stored is not None:
            store.refuse_to_mix(derived_difference(stored, manifest))
        table = _read(store, manifest)
        orders = [
            Order(settings, table.of(index).missing(plan.episodes))
            for index, settings in enumerate(plan.points)
        ]
        missing = sum(len(gap) for order in orders for gap in order.episodes)
        if missing and stored is not None:
            store.refuse_to_mix(outdated(stored))
        if resumed is not None:
            resumed(len(orders) * plan.episodes - missing)

        if missing:
            # Nothing is written until the workers are there.
            with workers.playing(orders) as played:
                _store(played, store, manifest, table, progress)
        elif stored is not None:
            manifest = dataclasses.replace(manifest, version=stored.version)
        if not store.is_read_only:
            _finish(store, manifest, table)
        return _sweep(manifest, table, plan.episodes)


def _read(store: SweepFolder, manifest: Manifest) -> EpisodeTable:
    table = EpisodeTable(manifest.plan)
    store.read_into(table)
    try:
        for index in range(len(manifest.plan.points)):
            table.of(index)
    except InputError as error:
        raise InputError(f"the sweep in {shown(str(store.path))}: {error}") from None
    return table


def _store(
    played: Iterator[Played],
    store: SweepFolder,
    manifest: Manifest,
    table: EpisodeTable,
    progress: Callable[[int], object] | None,
) -> None:
    store.write_manifest(manifest)
    if store.has(JOURNAL):  # It may end in half a row, so it is merged rather than continued.
        store.write_tables(table, _summary(manifest, table))
    with store.journal(table.header()) as append:
        for batch, (steps, captured, _) in played:
            ended = Episodes(np.arange(batch.episodes.start, batch.episodes.stop), steps, captured)
            append(table.rows(batch.order, ended))
            table.add(batch.order, ended)
            if progress is not None:
                progress(len(steps))


def _finish(store: SweepFolder, manifest: Manifest, table: EpisodeTable) -> None:
    """Leave the same files however the episodes came in, and touch none that are already so."""
    plan = manifest.plan
    # An earlier run may have finished more episodes than this one asks for, or only meant to.
    finished = min(table.of(index).unbroken for index in range(len(plan.points)))
    if store.manifest().plan.episodes != finished:
        store.write_manifest(
            dataclasses.replace(manifest, plan=dataclasses.replace(plan, episodes=finished))
        )
    if store.has(JOURNAL) or not store.has(SUMMARY):
        store.write_tables(table, _summary(manifest, table))


def _sweep(manifest: Manifest, table: EpisodeTable, limit: int | None = None) -> Sweep:
    plan, points = manifest.plan, []
    for index, (settings, weight) in enumerate(zip(plan.points, manifest.weights, strict=True)):
        episodes = table.of(index) if limit is None else table.of(index).below(limit)
        points.append(Point(plan.values(index), settings, weight, *episodes))
    return Sweep(plan.keys, tuple(points), plan.episodes)


def _summary(manifest: Manifest, table: EpisodeTable) -> Iterator[bytes]:
    for index, point in enumerate(_sweep(manifest, table).points):
        # The last bits of a sum depend on the release of numpy.
        statistics = {name: value and round(value, 6) for name, value in point.summary().items()}
        row = {"point": index, **point.values, **statistics}
        if index == 0:
            yield csv_line(row)
        yield csv_line(row.values())


def _or_nan(value: float | None) -> float:
    return float("nan") if value is None else value
