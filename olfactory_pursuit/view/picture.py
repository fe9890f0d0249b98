"""Draws frames on a matplotlib figure."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, PowerNorm, to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from .frame import Frame
from .palette import (
    BACKGROUND,
    DETECTION,
    ESTIMATE,
    EXPECTED,
    INK,
    MUTED,
    ROBOT,
    TARGET,
    WALL,
    WIND,
    brightest,
)

SIZE_INCHES = (8.8, 5.6)
BELIEF_COLOURS = LinearSegmentedColormap.from_list(
    "belief", [BACKGROUND, "#35205e", "#8a2a7a", "#e0506a", "#ffa26b"]
)


class Picture:
    """Lays the figure out for the first frame, and after that only moves what has changed."""

    def __init__(self, figure: Figure, first: Frame, with_air: bool) -> None:
        """`with_air` gives the wind and the expected plume their lines in the legend."""
        figure.set_facecolor(BACKGROUND)
        figure.text(0.655, 0.935, "Olfactory pursuit", color=INK, size=17, weight="bold")
        self._caption = figure.text(0.655, 0.885, "", size=12.5)
        arena = _panel(figure, (0.02, 0.065, 0.61, 0.91))
        self._lay_out_arena(arena, first)
        self._lay_out_air(arena, with_air)
        self._lay_out_legend(figure, with_air)
        lowered = 0.04 * with_air
        self._lay_out_position_key(figure, 0.545 - lowered)
        self._compass = _panel(figure, (0.69, 0.015, 0.25, 0.335 - lowered))
        self._target_moves = first.velocity.size > 1
        if self._target_moves:
            heading = "Which way it thinks the target runs"
            figure.text(0.655, 0.365 - lowered, heading, color=INK, size=10.5)
        self.changing = (arena, self._compass, self._caption)

    def draw(self, frame: Frame) -> None:
        floor = frame.position if frame.blocked is None else frame.position[~frame.blocked]
        self._belief.set_data(frame.position)
        self._belief.set_clim(0, brightest(floor))
        _fade(self._trail, frame.trail, ROBOT)
        _fade(self._target_trail, frame.target_trail, TARGET)
        self._detections.set_data(frame.detections.T)
        self._tracers.set_data(frame.tracers.T)
        # In a crowd they would hide what the robot thinks.
        self._detections.set_markersize(8 if len(frame.detections) < 15 else 5)
        self._tracers.set_markersize(2.6 if len(frame.tracers) < 200 else 1.8)
        for marker, (x, y) in (
            (self._robot, frame.robot),
            (self._target, frame.target),
            (self._estimate, frame.estimate),
        ):
            marker.set_data([x], [y])
        self._reach.set_center(frame.robot)
        self._plume.set_center(frame.target)
        caught = frame.caption.startswith("caught")
        self._caption.set(text=frame.caption.capitalize(), color=TARGET if caught else MUTED)
        self._wind.set_segments(list(frame.air.wind))
        self._expected.set_segments(list(frame.air.plume))
        self._wind_label.set_text(frame.air.wind_label)
        if self._target_moves:
            self._draw_velocity(frame)

    def _lay_out_arena(self, axes: Axes, frame: Frame) -> None:
        (left, bottom), (height, width) = frame.corner, np.array(frame.position.shape) * frame.cell
        self._belief = axes.imshow(
            frame.position,
            cmap=BELIEF_COLOURS,
            norm=PowerNorm(0.8, 0, 1),
            origin="lower",
            interpolation="nearest",
            extent=(left, left + width, bottom, bottom + height),
        )
        if frame.blocked is not None:
            walls = np.where(frame.blocked[..., None], to_rgba(WALL), 0.0)
            axes.imshow(
                walls, origin="lower", interpolation="nearest", extent=self._belief.get_extent()
            )
        axes.set_autoscale_on(False)
        for spine in axes.spines.values():
            spine.set(visible=True, color=MUTED, linewidth=3 if frame.walls else 0.8)
            spine.set_linestyle("-" if frame.walls else (0, (4, 4)))
        edges = "with walls" if frame.walls else "opposite edges are joined"
        size = f"{width:.3g} m × {height:.3g} m, {edges}"
        axes.set_xlabel(size, color=MUTED, size=9, loc="left")

        self._plume = Circle((0, 0), frame.plume_radius, color=TARGET, alpha=0.16, linewidth=0)
        self._reach = Circle((0, 0), frame.capture_radius, fill=False, color=ROBOT, linewidth=1)
        self._trail = LineCollection([], linewidths=1.7)
        self._target_trail = LineCollection([], linewidths=1.3)
        for artist in (self._plume, self._reach, self._trail, self._target_trail):
            axes.add_artist(artist)

        def symbol(shape: str, colour: str, size: float, label: str, **style: Any) -> Any:
            style = {"markeredgecolor": BACKGROUND, "markeredgewidth": 0.7, **style}
            return axes.plot([], [], shape, color=colour, markersize=size, label=label, **style)[0]

        self._robot = symbol("o", ROBOT, 9, "Robot, with its trail and reach", zorder=5)
        self._detections = symbol("^", DETECTION, 8, "Where it smelled the odor", zorder=3)
        self._estimate = symbol("P", ESTIMATE, 9, "Its best guess", zorder=4)
        self._target = symbol("*", TARGET, 16, "Target and odor, hidden from it", zorder=6)
        self._tracers = symbol("o", TARGET, 2.6, "", markeredgewidth=0, alpha=0.85, zorder=2)

    def _lay_out_air(self, axes: Axes, in_legend: bool) -> None:
        self._wind = LineCollection([], colors=WIND, linewidths=0.8, zorder=1)
        self._expected = LineCollection([], colors=EXPECTED, linewidths=1, zorder=1)
        for lines in (self._wind, self._expected):
            axes.add_artist(lines)
        self._wind_label = axes.annotate(
            "", (1, 0), (0, -5), "axes fraction", "offset points", ha="right", va="top"
        )
        self._wind_label.set(color=WIND, size=9)
        if in_legend:
            arrow: dict[str, Any] = {"marker": r"$\rightarrow$", "markeredgewidth": 0, "ms": 13}
            axes.plot([], [], color=WIND, linestyle="", label="The wind, as it thinks", **arrow)
            axes.plot([], [], color=EXPECTED, linewidth=1, label="The plume that it expects")

    def _lay_out_legend(self, figure: Figure, is_long: bool) -> None:
        figure.legend(
            loc="upper left",
            bbox_to_anchor=(0.643, 0.855),
            frameon=False,
            labelcolor=INK,
            fontsize=10.5,
            labelspacing=0.6 if is_long else 0.85,
            handletextpad=0.3,
            handlelength=1.6,
        )

    def _lay_out_position_key(self, figure: Figure, top: float) -> None:
        figure.text(0.655, top, "Where it thinks the target is", color=INK, size=10.5)
        key = _panel(figure, (0.657, top - 0.05, 0.315, 0.03))
        key.imshow([np.linspace(0, 1, 32)], cmap=BELIEF_COLOURS, aspect="auto")
        figure.text(0.657, top - 0.085, "unlikely", color=MUTED, size=9)
        figure.text(0.972, top - 0.085, "likely", color=MUTED, size=9, ha="right")

    def _draw_velocity(self, frame: Frame) -> None:
        axes = self._compass
        for artist in [*axes.patches, *axes.texts]:
            artist.remove()
        axes.set(xlim=(-1.5, 1.5), ylim=(-1.35, 1.35), aspect="equal")
        axes.add_patch(Circle((0, 0), 1, fill=False, color=MUTED, linewidth=0.5))

        # Hops of different lengths along one heading share an arrow.
        shares: dict[tuple[int, int], float] = {}
        reach = len(frame.velocity) // 2
        for (row, column), value in np.ndenumerate(frame.velocity / frame.velocity.sum()):
            heading = int(np.sign(column - reach)), int(np.sign(row - reach))
            shares[heading] = shares.get(heading, 0) + value
        for (dx, dy), share in shares.items():
            if share == 0:
                continue
            colour = BELIEF_COLOURS(0.55 + 0.45 * share / max(shares.values()))
            size = share**0.5
            if not (dx or dy):
                axes.add_patch(Circle((0, 0), 0.22 * size, color=colour, zorder=3))
                continue
            x, y = np.array([dx, dy]) / np.hypot(dx, dy)
            axes.arrow(
                *(0, 0, x * size, y * size),
                width=0.14 * size,
                head_width=0.4 * size,
                head_length=0.35 * size,
                length_includes_head=True,
                color=colour,
            )
            label = f"{share:.0%}"
            axes.text(1.33 * x, 1.18 * y, label, color=INK, size=9, ha="center", va="center")


def _panel(figure: Figure, box: tuple[float, float, float, float]) -> Axes:
    axes = figure.add_axes(box, facecolor=BACKGROUND, xticks=[], yticks=[])
    for spine in axes.spines.values():
        spine.set_visible(False)
    return axes


def _fade(lines: LineCollection, segments: Any, colour: str) -> None:
    """Older segments are fainter."""
    ages = np.arange(len(segments))[::-1]
    lines.set_segments(segments)
    lines.set_color([to_rgba(colour, 0.25 + 0.7 * 0.96**age) for age in ages])
