"""One run of `train`: what it starts from, how it learns, and the file that it keeps."""

import dataclasses
import os
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ...errors import InputError, shown
from ...files import writing
from ...inputs import check_map, check_plume
from ...model import PursuitModel
from ...policies.best import knobs_of
from ...policies.knobs import by_name
from ...policies.learned import catalogue
from ...policies.learned.stored import GENERAL, KNOBS, Stored, load_shipped
from ...policies.pomdp.worlds import world_facts
from ...policies.tables.q_table import goes_by_paths
from ...settings import Settings
from ...settings.declaration import with_values
from ..tuning import reseeded
from .constants import KnobsCourse
from .networks import NetworkCourse, untrained

SAVE_SECONDS = 60.0
# Beyond the seeds of the trials, and any that a user is likely to choose.
_FRESH_SEEDS = 2**50


class Session:
    def __init__(
        self, path: Path, settings: Settings, family: str | None, afresh: bool, jobs: int
    ) -> None:
        """For a `family`, the settings are those of one of its worlds."""
        self._path, self._family = path, family
        self._settings = with_values(settings, {"policy.name": "best"})
        check_map(settings)
        check_plume(settings)
        stored = self._resumed(afresh) or self._first(afresh)
        self._save(stored)  # Better to learn now that it cannot be written.
        self.course: KnobsCourse | NetworkCourse
        if stored.kind == KNOBS:
            self.course = KnobsCourse(stored, self._settings, jobs)
        else:
            self.course = NetworkCourse(stored, self._settings.assumed(), family, jobs)

    def work(self, seconds: float, watch: Callable[[str], object], moves: int = 0) -> None:
        """For so long, or else for so many `moves`. However this ends, the file is up to date."""
        if moves and not isinstance(self.course, NetworkCourse):
            raise InputError("--moves is for networks, and this world has none; give --minutes")
        saved = time.monotonic()

        def look_in() -> None:
            nonlocal saved
            watch(self.course.status)
            if time.monotonic() - saved > SAVE_SECONDS:
                self._save(self.course.stored)
                saved = time.monotonic()

        try:
            if moves and isinstance(self.course, NetworkCourse):
                self.course.work_for_moves(moves, look_in)
            else:
                self.course.work(seconds, look_in)
        finally:
            self._save(self.course.stored)

    def rivals(self) -> tuple[Settings, Settings]:
        """`best` without the file and with it, on a seed that no run has used."""
        fresh = reseeded(self._settings, _FRESH_SEEDS + self.course.stored.steps)
        without = with_values(fresh, {"policy.file": ""})
        return without, with_values(fresh, {"policy.file": str(self._path)})

    def mark_as_lost(self) -> None:
        self._save(dataclasses.replace(self.course.stored, has_lost=True))

    def _save(self, stored: Stored) -> None:
        with writing(self._path):
            stored.save(self._path)

    def _resumed(self, afresh: bool) -> Stored | None:
        """A file that is anything else is refused, and so left alone."""
        path, name = self._path, shown(str(self._path))
        if not os.path.lexists(path):
            return None
        if afresh:
            raise InputError(f"{name} exists; leave out --from-scratch to go on, or name another")
        Stored.load(path, "it is left alone, so give another --out")
        return self._continued(catalogue.load_for(path, self._settings.assumed()), name)

    def _first(self, afresh: bool) -> Stored:
        settings, family = self._settings.assumed(), self._family
        random, model = np.random.default_rng(settings.seed), PursuitModel.from_settings(settings)
        if not afresh and (given := catalogue.users_file(settings)) is not None:
            return self._continued(given, "policy.file")
        if family is not None:
            if afresh and family == "periodic":
                return untrained(None, random)
            return load_shipped("periodic" if afresh else family)  # The others grow from that one.
        if not _suits_a_network(settings):
            return Stored(KNOBS, knobs=by_name(knobs_of(settings)))
        shipped = None if afresh else catalogue.shipped_for(model, settings)
        stored = shipped or untrained(settings, random)
        return dataclasses.replace(stored, world=world_facts(settings))

    def _continued(self, stored: Stored, name: str) -> Stored:
        settings = self._settings.assumed()
        wanted = {} if _suits_a_network(settings) else by_name(knobs_of(settings))
        is_alien = (stored.kind == KNOBS) != bool(wanted) or (
            wanted and not wanted.keys() & stored.knobs
        )
        if is_alien or (self._family and stored.kind != GENERAL):
            raise InputError(f"{name} was made for another kind of world; train into another file")
        return dataclasses.replace(
            stored,
            knobs={key: stored.knobs.get(key, value) for key, value in wanted.items()},
            world=None if self._family or wanted else world_facts(settings),
            has_lost=False,
        )


def _suits_a_network(settings: Settings) -> bool:
    """It practises on the paper's belief, and does not see a map."""
    is_open = not goes_by_paths(PursuitModel.from_settings(settings))
    return is_open and settings.air.model == "paper" and settings.capture.source != "belief"
