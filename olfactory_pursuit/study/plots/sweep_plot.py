"""Draws a sweep: the first key along x, the second as lines, and the others as panels."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ...errors import InputError
from ...settings import DECLARED
from ..sweeps.plan import value_text
from ..sweeps.sweep import Point, Sweep
from .figures import COLOURS, MARKERS, drawing, literal, setting_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

MAX_LINES = 24
MAX_PANELS = 36
MAX_TICKS = 12
_CAPTION_LETTERS_PER_INCH = 14


def plot_sweep(sweep: Sweep, path: Path) -> None:
    if not any(len(point.steps) for point in sweep.points):
        raise InputError("the sweep has no episodes yet; let it run, or run its command again")
    x_key, line_keys, panel_keys = _roles(sweep)
    lines, panels = _groups(sweep.points, line_keys), _groups(sweep.points, panel_keys)
    if len(panels) > MAX_PANELS:
        raise InputError(
            f"{' and '.join(panel_keys)} would take {len(panels)} panels, and a figure holds "
            f"{MAX_PANELS}; draw what you need from summary.csv, or sweep fewer values"
        )
    across = _Across(x_key, [point.values.get(x_key) for point in sweep.points])
    columns = len(panels) if len(panels) <= 3 else math.ceil(math.sqrt(len(panels)))
    rows = math.ceil(len(panels) / columns)
    width = max(6.4, 3.8 * columns) + (1.4 if line_keys else 0)
    height = max(3.9, 2.9 * rows, 0.24 * len(lines) + 0.6) + 0.7

    with drawing(path, (width, height)) as figure:
        grid = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
        styles = dict(zip(lines, _line_styles(len(lines)), strict=True))
        handles = {}
        for axes, (panel, points) in zip(grid, panels.items(), strict=False):
            for line, members in _groups(points, line_keys).items():
                shift = list(lines).index(line) - (len(lines) - 1) / 2
                handles[line] = _draw_line(axes, across, members, shift / len(lines), styles[line])
            across.mark(axes)
            axes.set_title("\n".join(map(_assignment, panel_keys, panel)))
        for axes in grid[len(panels) :]:
            axes.remove()
        for axes in grid[::columns]:
            axes.set_ylabel("mean search time (s)")
        _scale_times(grid[0], [_seconds(point)[0] for point in sweep.points if len(point.steps)])
        if line_keys:
            grid[columns - 1].legend(
                [handles[line] for line in lines],
                [_label(value) for (value,) in lines],
                title=setting_label(line_keys[0]),
                loc="upper left",
                bbox_to_anchor=(1.02, 1),
            )
        letters = int(width * _CAPTION_LETTERS_PER_INCH)
        text = "\n".join(textwrap.fill(sentence, letters) for sentence in caption(sweep))
        figure.suptitle(text, x=0.01, horizontalalignment="left", fontsize="small")


def caption(sweep: Sweep) -> list[str]:
    """What a reader has to know of the numbers."""
    counts = [len(point.steps) for point in sweep.points]
    each = f"{min(counts)} to {max(counts)}" if min(counts) < max(counts) else str(counts[0])
    first, shared = sweep.points[0].settings, []
    if "policy.name" not in sweep.keys:
        shared.append(f"policy {first.policy.name}")
    if "step_period" not in sweep.keys:
        shared.append(f"a step is {first.step_period:g} s")
    what = "One episode" if max(counts) == 1 else f"Mean ± standard error of {each} episodes"
    sentences = ["; ".join([f"{what} per point", *shared]) + "."]

    timeouts, wrong = (
        sum(int(point.summary()[name] or 0) for point in sweep.points)
        for name in ("timeouts", "false_claims")
    )
    if wrong:
        sentences.append(f"False claims: {wrong} of {sum(counts)}, at the hollow markers.")
    if timeouts:
        cap = "max_steps" if "max_steps" in sweep.keys else f"{first.max_steps} steps"
        sentences.append(
            f"Timeouts: {timeouts} of {sum(counts)}, each counted as {cap}, "
            "so hollow markers are lower bounds."
        )
    else:
        sentences.append("No timeouts.")
    if sweep.missing:
        total = len(counts) * sweep.episodes
        sentences.append(f"Unfinished sweep: {sweep.missing} of {total} episodes are missing.")
    return sentences


def _roles(sweep: Sweep) -> tuple[str, Sequence[str], Sequence[str]]:
    if not sweep.keys:
        raise InputError("the sweep varies nothing, so there is no curve to draw; see summary.csv")
    x_key, *others = sweep.keys
    fit = [key for key in others if len(_groups(sweep.points, [key])) <= MAX_LINES]
    # A key with too many values for a legend gets panels.
    return x_key, fit[:1], [key for key in others if key not in fit[:1]]


def _groups(points: Iterable[Point], keys: Sequence[str]) -> dict[tuple[object, ...], list[Point]]:
    groups: dict[tuple[object, ...], list[Point]] = defaultdict(list)
    for point in points:
        groups[tuple(point.values[key] for key in keys)].append(point)
    return groups


class _Across:
    """The x axis: numbers on a linear or a log scale, or categories at even steps."""

    def __init__(self, key: str, values: Sequence[Any]) -> None:
        self.key, self._values = key, list(dict.fromkeys(values))
        # A seed only names a sample, so seeds have no order and nothing lies between them.
        self.is_numeric = key != "seed" and all(type(value) in (int, float) for value in values)
        self._is_log = self.is_numeric and suits_log_axis(self._values)

    def place(self, value: Any) -> float:
        return float(value if self.is_numeric else self._values.index(value))

    def mark(self, axes: "Axes") -> None:
        axes.set_xlabel(setting_label(self.key))
        if not self.is_numeric:
            shown = self._values[:: math.ceil(len(self._values) / MAX_TICKS)]
            labels = [_label(value) for value in shown]
            slant: dict[str, Any] = {"rotation": 30, "horizontalalignment": "right"}
            crowded = sum(map(len, labels)) > 32
            axes.set_xticks([self.place(value) for value in shown])
            axes.set_xticklabels(labels, **(slant if crowded else {}))
            axes.set_xlim(-0.5, len(self._values) - 0.5)
            axes.xaxis.grid(False)
            return
        if self._is_log:
            axes.set_xscale("log")
            _number_log_axis(axes.xaxis, max(self._values) / min(self._values))
        places = np.sort(np.log(self._values) if self._is_log else self._values)
        # Every panel spans all the values, also those that have no episodes yet.
        axes.update_datalim([(value, 1) for value in self._values], updatey=False)
        axes.autoscale_view(scaley=False)
        if len(places) == 1 or np.diff(places).min() >= np.ptp(places) / MAX_TICKS:
            axes.set_xticks(self._values)
            axes.set_xticklabels([_label(value) for value in self._values])
            axes.set_xticks([], minor=True)


def suits_log_axis(values: Sequence[float]) -> bool:
    """Whether the values span a decade, and lie more evenly on a log scale than on a linear one."""
    if len(values) < 3 or min(values) <= 0 or max(values) < 10 * min(values):
        return False
    linear, log = (
        np.diff(row).max() / np.ptp(row) for row in (np.sort(values), np.log(np.sort(values)))
    )
    return bool(log < linear)


def _draw_line(
    axes: "Axes", across: _Across, points: Sequence[Point], shift: float, style: dict[str, Any]
) -> Any:
    points = sorted(points, key=lambda point: across.place(point.values[across.key]))
    x = np.array([across.place(point.values[across.key]) for point in points])
    if not across.is_numeric:
        x += 0.5 * shift  # Side by side, so that no error bar hides another.
    mean, error = np.array([_seconds(point) for point in points]).T
    line = axes.errorbar(
        x, mean, np.nan_to_num(error), linestyle="-" if across.is_numeric else "none", **style
    )
    hollow = np.array([not point.captured.all() for point in points])
    axes.plot(x[hollow], mean[hollow], linestyle="none", markerfacecolor="white", zorder=3, **style)
    return line


def _seconds(point: Point) -> tuple[float, float]:
    period = point.settings.step_period
    return point.mean_steps * period, point.sem_steps * period


def _line_styles(count: int) -> list[dict[str, Any]]:
    from matplotlib import colormaps

    colours = COLOURS if count <= len(COLOURS) else colormaps["viridis"](np.linspace(0, 0.9, count))
    return [{"color": colours[at], "marker": MARKERS[at % len(MARKERS)]} for at in range(count)]


def _scale_times(axes: "Axes", means: Sequence[float]) -> None:
    if min(means) > 0 and max(means) > 20 * min(means):
        axes.set_yscale("log")
        _number_log_axis(axes.yaxis, max(means) / min(means))
    else:
        axes.set_ylim(0, axes.get_ylim()[1] * 1.03)


def _number_log_axis(axis: "Axis", ratio: float) -> None:
    from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if ratio < 1000 else (1,)))
    axis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(NullFormatter())


def _label(value: object) -> str:
    return literal(f"{value:g}" if isinstance(value, float) else value_text(value))


def _assignment(key: str, value: object) -> str:
    unit = "" if value is None else DECLARED[key].unit
    return f"{key} = {_label(value)} {unit}".rstrip()
