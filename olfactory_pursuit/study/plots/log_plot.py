"""Draws a sensor's log, with what the detector made of it."""

import itertools
import os
from collections.abc import Sequence
from typing import Any

from .figures import COLOURS, drawing, literal


def spells(
    seconds: Sequence[float], verdicts: Sequence[bool | None], verdict: bool | None
) -> list[tuple[float, float]]:
    """From when to when each run of that verdict lasts."""
    found, row = [], 0
    for each, run in itertools.groupby(verdicts):
        start, row = row, row + len(list(run))
        if each is verdict:
            found.append((seconds[start], seconds[min(row, len(seconds) - 1)]))
    return found


def plot_log(
    seconds: Sequence[float],
    values: Sequence[float],
    verdicts: Sequence[bool | None],
    heading: str,
    title: str,
    path: str | os.PathLike[str],
) -> None:
    with drawing(path, (11, 4)) as figure:
        axes = figure.subplots()
        axes.plot(seconds, values, color=COLOURS[0], linewidth=0.8, label="reading")
        for verdict, colour, label in (
            (None, COLOURS[-1], "not judged"),
            (True, COLOURS[1], "odor detected"),
        ):
            bands = [(start, end - start) for start, end in spells(seconds, verdicts, verdict)]
            # The edge keeps a short whiff visible in a long log.
            style: dict[str, Any] = {
                "color": colour,
                "alpha": 0.35,
                "linewidth": 0.5,
                "label": label,
            }
            axes.broken_barh(bands, (0, 1), transform=axes.get_xaxis_transform(), **style)
        axes.set(xlabel="time from the first row (s)", ylabel=literal(heading))
        axes.set_title(title, loc="left")
        axes.margins(x=0)
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncol=3, borderaxespad=0)
