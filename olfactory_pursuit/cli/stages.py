"""Runs a command's sweeps one after the other, each in a folder and with a bar of its own."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..settings import Settings
from ..study.parallel.workers import Workers
from ..study.tuning import Changes
from .progress import progress_bar

if TYPE_CHECKING:
    from ..study.sweeps.sweep import Sweep


class Stages:
    def __init__(self, folder: Path, workers: Workers, count: int) -> None:
        self._folder, self._workers, self._count = folder, workers, count
        self._begun = 0

    def play(self, name: str, base: Settings, points: Sequence[Changes], episodes: int) -> "Sweep":
        from ..study.sweeps.sweep import run_sweep

        self._begun += 1
        total, folder = len(points) * episodes, self._folder / name
        with progress_bar(total) as bar:

            def resumed(stored: int) -> None:
                bar.skip(stored)
                if stored < total:
                    logging.getLogger(__name__).info(
                        "sweep %d of %d: %s", self._begun, self._count, name
                    )

            workers = self._workers
            return run_sweep(folder, base, points, episodes, workers, bar.advance, resumed=resumed)
