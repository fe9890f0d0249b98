"""The markers on `markers` and `sim/markers`. Each has a namespace of its own name."""

import math
from collections import deque
from collections.abc import Iterable

from geometry_msgs.msg import Point as PointMessage
from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import Marker

from ...belief.summary import Peak
from ...model import Arena, MotionModel
from ...model.arena import Point
from ...view import palette
from ...view.air import AirLines, Segments
from .beliefs import velocity_panel

_CIRCLE = [(math.cos(math.tau * i / 36), math.sin(math.tau * i / 36)) for i in range(37)]


def _point(point: Point) -> PointMessage:
    return PointMessage(x=float(point[0]), y=float(point[1]))


def _colour(code: str) -> ColorRGBA:
    red, green, blue = (value / 255 for value in bytes.fromhex(code[1:]))
    return ColorRGBA(r=red, g=green, b=blue, a=1.0)


class Trail:
    """The last steps of a path as pairs of points, broken where it crosses a periodic seam."""

    def __init__(self, arena: Arena, steps: int) -> None:
        self._arena = arena
        self.points: deque[PointMessage] = deque(maxlen=2 * steps)

    def add(self, point: Point) -> None:
        start = end = _point(point)
        if self.points:
            offset = (end.x - self.points[-1].x, end.y - self.points[-1].y)
            if math.dist(offset, self._arena.shortest(*offset, self._arena.cell)) < 1e-6:
                start = self.points[-1]
        self.points.extend((start, end))


class Painter:
    """Makes markers whose size suits the arena."""

    def __init__(self, arena: Arena) -> None:
        self._arena = arena
        self._unit = max(arena.width, arena.height) * arena.cell / 50

    def arena(self, stamped: Header) -> list[Marker]:
        arena = self._arena
        left, bottom = arena.corner
        right, top = left + arena.width * arena.cell, bottom + arena.height * arena.cell
        corners = [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
        name, width = ("seam", 0.1) if arena.periodic else ("walls", 0.4)
        outline = self._marker(stamped, name, Marker.LINE_STRIP, palette.INK, width)
        outline.points = [_point(corner) for corner in corners]
        return [outline]

    def robot(self, stamped: Header, at: Point, capture_radius: float) -> list[Marker]:
        body = self._marker(stamped, "robot", Marker.CYLINDER, palette.ROBOT, 1.2, at, layer=4)
        reach = self._ring(stamped, "capture_radius", at, capture_radius, palette.ROBOT)
        return [body, reach]

    def history(self, stamped: Header, trail: Trail, detections: Iterable[Point]) -> list[Marker]:
        path = self._marker(stamped, "trail", Marker.LINE_LIST, palette.ROBOT, 0.2)
        path.points = list(trail.points)
        path.action = Marker.ADD if path.points else Marker.DELETE
        return [path, self._dots(stamped, "detections", detections, palette.DETECTION, 0.5)]

    def velocities(self, stamped: Header, guess: Peak, motion: MotionModel) -> list[Marker]:
        """From the best guess, an arrow along each velocity, as long as it is probable there.

        The last marker is the heading of the velocity panel.
        """
        arrows = []
        for state, (dx, dy) in enumerate(motion.displacements.tolist()):
            if dx or dy:
                arrow = self._marker(
                    stamped, "velocity", Marker.ARROW, palette.ESTIMATE, 0.25, guess.position, 3
                )
                length = 5 * self._unit * guess.velocities[state] / math.hypot(dx, dy)
                arrow.id, arrow.scale.y, arrow.scale.z = state, 0.8 * self._unit, 0.0
                arrow.points = [_point((0, 0)), _point((dx * length, dy * length))]
                arrow.action = Marker.ADD if guess.velocities[state] > 0.05 else Marker.DELETE
                arrows.append(arrow)
        (x, y), side = velocity_panel(self._arena)
        top, heading = (x + side / 2, y + side * 1.15), "velocity" if arrows else "at rest"
        return [*arrows, self._text(stamped, "velocity_label", top, heading)]

    def air(self, stamped: Header, lines: AirLines) -> list[Marker]:
        """The wind and the plume that the robot expects."""
        (x, y), side = velocity_panel(self._arena)
        label = self._text(stamped, "wind_label", (x + side / 2, y - side / 4), lines.wind_label)
        label.color = _colour(palette.WIND)
        label.action = Marker.ADD if label.text else Marker.DELETE
        return [
            self._lines(stamped, "wind", lines.wind, palette.WIND, 0.1),
            self._lines(stamped, "expected_plume", lines.plume, palette.EXPECTED, 0.12),
            label,
        ]

    def target(self, stamped: Header, at: Point, trail: Trail) -> list[Marker]:
        body = self._marker(stamped, "target", Marker.CYLINDER, palette.TARGET, 1.4, at, layer=5)
        path = self._marker(stamped, "target_trail", Marker.LINE_LIST, palette.TARGET, 0.15)
        path.points = list(trail.points)
        return [body, path]

    def plume(self, stamped: Header, at: Point, odor_length: float) -> Marker:
        disc = self._marker(stamped, "plume", Marker.CYLINDER, palette.TARGET, 0.1, at)
        disc.scale.x = disc.scale.y = 2 * odor_length
        disc.color.a = 0.25
        return disc

    def tracers(self, stamped: Header, positions: Iterable[Point]) -> Marker:
        """Not those that the wind has blown out of the arena, over the velocity panel."""
        arena, (left, bottom) = self._arena, self._arena.corner
        right, top = left + arena.width * arena.cell, bottom + arena.height * arena.cell
        inside = ((x, y) for x, y in positions if left <= x <= right and bottom <= y <= top)
        return self._dots(stamped, "tracers", inside, palette.TARGET, 0.2)

    def caption(self, stamped: Header, text: str) -> Marker:
        left, bottom = self._arena.corner
        middle = left + self._arena.width * self._arena.cell / 2
        return self._text(stamped, "caption", (middle, bottom - 2 * self._unit), text)

    def _dots(
        self, stamped: Header, name: str, points: Iterable[Point], colour: str, size: float
    ) -> Marker:
        dots = self._marker(stamped, name, Marker.POINTS, colour, size, layer=2)
        dots.points = [_point(point) for point in points]
        dots.action = Marker.ADD if dots.points else Marker.DELETE
        return dots

    def _lines(
        self, stamped: Header, name: str, segments: Segments, colour: str, width: float
    ) -> Marker:
        lines = self._marker(stamped, name, Marker.LINE_LIST, colour, width, layer=0.5)
        lines.points = [_point((x, y)) for x, y in segments.reshape(-1, 2).tolist()]
        lines.action = Marker.ADD if lines.points else Marker.DELETE
        return lines

    def _ring(self, stamped: Header, name: str, at: Point, radius: float, colour: str) -> Marker:
        ring = self._marker(stamped, name, Marker.LINE_STRIP, colour, 0.1, at)
        ring.points = [_point((radius * x, radius * y)) for x, y in _CIRCLE]
        return ring

    def _text(self, stamped: Header, name: str, at: Point, text: str) -> Marker:
        marker = self._marker(stamped, name, Marker.TEXT_VIEW_FACING, palette.INK, 1.8, at)
        # RViz takes scale.x for the width of a space, which is otherwise over a metre.
        marker.text, marker.scale.x, marker.scale.y = text, 0.4 * marker.scale.z, 0.0
        return marker

    def _marker(
        self,
        stamped: Header,
        name: str,
        shape: int,
        colour: str,
        size: float,
        at: Point = (0, 0),
        layer: float = 1,
    ) -> Marker:
        marker = Marker(header=stamped, ns=name, type=shape)
        marker.pose.position = _point(at)
        marker.pose.position.z = layer * self._unit / 4
        # RViz warns about a scale that the shape does not use.
        marker.scale.x = size * self._unit
        if shape not in (Marker.LINE_LIST, Marker.LINE_STRIP):
            marker.scale.y = marker.scale.x
            marker.scale.z = 0.0 if shape == Marker.POINTS else marker.scale.x
        marker.color = _colour(colour)
        return marker
