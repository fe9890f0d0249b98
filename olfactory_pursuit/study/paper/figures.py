"""Draws the result panels of one of the paper's worlds."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from ..plots.figures import COLOURS, MARKERS, drawing
from ..statistics import paired_ratio
from ..sweeps.sweep import Point
from .study import SWEPT_WEIGHTS, Comparison, Findings
from .tables import hybrid_over_pomdp

INFOTAXIS, HYBRID, RANDOM = COLOURS[0], COLOURS[1], "#777777"
PAIR = (COLOURS[2], COLOURS[3])
PERSISTENCE_LABEL = "target's persistence τp (s)"
MEAN_LABEL = "mean search time ⟨T⟩ (steps)"


def draw_world(name: str, findings: Findings, path: Path) -> None:
    first = next(iter(findings.by_persistence.values()))
    with drawing(path, (15 if findings.pomdp else 13, 7.6)) as figure:
        rows = figure.add_gridspec(2, 1)
        top, bottom = figure.add_subfigure(rows[0]), figure.add_subfigure(rows[1])
        panels = [*top.subplots(1, 3), *bottom.subplots(1, 4 if findings.pomdp else 3)]
        following = iter(panels)
        _means(next(following), findings)
        _weights(next(following), findings)
        if findings.pomdp:
            _shortfalls(next(following), findings)
        _ratios(next(following), findings.by_persistence)
        for persistence in findings.design.closely:
            _distributions(next(following), persistence, findings.by_persistence[persistence])
        (_lags if findings.by_lag else _turns)(next(following), findings)
        for letter, axes in zip("ABCDEFG", panels, strict=False):
            axes.set_title(letter, loc="left", weight="bold")
        figure.suptitle(
            f"The {name} world: {len(first.hybrid.steps):,} episodes a point, ± one standard "
            f"error. {'w, α and γ' if findings.pomdp else 'w and α'} were chosen on other seeds."
        )


def _means(axes: Axes, findings: Findings) -> None:
    comparisons = findings.by_persistence
    values, found = list(comparisons), comparisons.values()
    walks = [each.random for each in found if each.random is not None]
    _line(axes, values, walks, color=RANDOM, marker="^", label="best random walk")
    _line(
        axes, values, [e.infotaxis for e in found], color=INFOTAXIS, marker="s", label="Infotaxis"
    )
    _best_hybrid(axes, comparisons, scale=1)
    if findings.pomdp:
        points = [each.point for each in findings.pomdp.values()]
        _line(axes, values, points, color="black", marker="D", label="quasi-optimal (POMDP)")
    axes.set(title="Search time", ylabel=MEAN_LABEL, ylim=(0, None))
    _log_axis(axes, values, PERSISTENCE_LABEL)
    axes.legend(loc="lower right")


def _best_hybrid(axes: Axes, comparisons: Mapping[float, Comparison], scale: float) -> None:
    values, hybrids = list(comparisons), [each.hybrid for each in comparisons.values()]
    _line(axes, values, hybrids, scale, color=HYBRID, linewidth=0.8)
    dots = axes.scatter(
        values,
        [point.mean_steps / scale for point in hybrids],
        s=60,
        c=[each.weight.winner for each in comparisons.values()],
        cmap="plasma",
        norm=Normalize(0, 1),
        edgecolors="black",
        zorder=3,
    )
    axes.plot(
        [], [], "o", color="white", markeredgecolor="black", markersize=8, label="best hybrid"
    )
    axes.figure.colorbar(dots, ax=axes, label="its weight w", pad=0.02)


def _weights(axes: Axes, findings: Findings) -> None:
    for n, (persistence, points) in enumerate(findings.by_weight.items()):
        best, style = findings.by_persistence[persistence].hybrid, _paired_style(n, persistence)
        ratios, errors = np.transpose([paired_ratio(point.steps, best.steps) for point in points])
        axes.errorbar(SWEPT_WEIGHTS, ratios, errors, **style)
    axes.set(
        title="Effect of the weight",
        xlabel="w, from Infotaxis (0) to greedy (1)",
        ylabel="⟨T⟩ / ⟨T⟩ of the best hybrid",
    )
    axes.legend()


def _shortfalls(axes: Axes, findings: Findings) -> None:
    values, pairs = list(findings.pomdp), hybrid_over_pomdp(findings)
    axes.axhline(1, color="black", linewidth=0.8)
    axes.errorbar(values, *np.transpose(pairs), color=HYBRID, marker="o")
    axes.set(title="What is left to win", ylabel="⟨T⟩ of the best hybrid / ⟨T⟩ of the POMDP")
    _log_axis(axes, values, PERSISTENCE_LABEL)


def _ratios(axes: Axes, comparisons: Mapping[float, Comparison]) -> None:
    pairs = [paired_ratio(each.infotaxis.steps, each.hybrid.steps) for each in comparisons.values()]
    axes.axhline(1, color="black", linewidth=0.8)
    axes.errorbar(list(comparisons), *np.transpose(pairs), color=INFOTAXIS, marker="s")
    axes.set(title="Gain over Infotaxis", ylabel="⟨T⟩ of Infotaxis / ⟨T⟩ of the best hybrid")
    _log_axis(axes, list(comparisons), PERSISTENCE_LABEL)


def _distributions(axes: Axes, persistence: float, each: Comparison) -> None:
    hybrid = f"hybrid, w = {each.weight.winner:g}"
    for point, colour, label in (
        (each.infotaxis, INFOTAXIS, "Infotaxis"),
        (each.hybrid, HYBRID, hybrid),
    ):
        times, counts = np.unique(np.append(0, point.steps), return_counts=True)
        longer = (len(point.steps) + 1 - counts.cumsum()) / len(point.steps)
        error = np.sqrt(longer * (1 - longer) / len(point.steps))
        axes.step(times, longer, where="post", color=colour, label=label)
        band: dict[str, Any] = {"step": "post", "color": colour, "alpha": 0.25, "linewidth": 0}
        axes.fill_between(times, longer - error, longer + error, **band)
    axes.set_ylim(max(1e-3, 0.5 / len(each.hybrid.steps)), 1.1)
    axes.set(
        title=f"Search times, τp = {persistence:g} s",
        xlabel="T (steps)",
        ylabel="chance that a search outlasts T",
        yscale="log",
        xlim=(0, max(np.quantile(p.steps, 0.999) for p in (each.infotaxis, each.hybrid)) * 1.05),
    )
    axes.legend()


def _lags(axes: Axes, findings: Findings) -> None:
    lags, odor = list(findings.by_lag), findings.settings.odor
    scale = findings.by_lag[lags[0]].hybrid.mean_steps
    points = [each.infotaxis for each in findings.by_lag.values()]
    _line(axes, lags, points, scale, color=INFOTAXIS, marker="s", label="Infotaxis")
    _best_hybrid(axes, findings.by_lag, scale)
    persistence, tracers = findings.settings.target.persistence, odor.rate * odor.lifetime
    axes.set(
        title=f"Slow odor: R τd = {tracers:g}, τp = {persistence:g} s",
        ylabel=f"⟨T⟩ / ⟨T⟩ of the best hybrid at {lags[0]:g}",
    )
    _log_axis(axes, lags, "U τd / λ")
    axes.legend()


def _turns(axes: Axes, findings: Findings) -> None:
    for n, persistence in enumerate(findings.design.closely):
        race = findings.by_persistence[persistence].turns
        assert race is not None
        points = list(race.scan.values())
        _line(axes, list(race.scan), points, **_paired_style(n, persistence))
        _log_axis(axes, list(race.scan), "α, the chance per step of a new draw")
        axes.set_title(f"Random walks, {len(points[0].steps):,} episodes")
    axes.set(ylabel=MEAN_LABEL, ylim=(0, None))
    axes.legend()


def _paired_style(n: int, persistence: float) -> dict[str, Any]:
    return {"color": PAIR[n], "marker": MARKERS[n], "label": f"τp = {persistence:g} s"}


def _line(
    axes: Axes, values: Sequence[float], points: Sequence[Point], scale: float = 1, **style: Any
) -> None:
    means, errors = np.transpose([(p.mean_steps, p.sem_steps) for p in points]) / scale
    axes.errorbar(values, means, errors, **style)


def _log_axis(axes: Axes, values: Sequence[float], label: str) -> None:
    axes.set(xscale="log", xlabel=label)
    axes.set_xticks(values, [f"{value:g}" for value in values])
    axes.set_xticks([], minor=True)
