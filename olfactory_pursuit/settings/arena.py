"""The settings of the floor on which the search takes place."""

from dataclasses import dataclass

from .fields import setting
from .kinds import AUTO, Choice, FilePath, FrameName, Integer, NameOrPath, Number, NumberOrAuto

MAP_TOPIC = "topic"
_PLACE = NumberOrAuto(Number(-1e4, 1e4))


@dataclass(frozen=True)
class ArenaSettings:
    width: int = setting(51, Integer(2, 2000), "cells", "Size along x.")
    height: int = setting(51, Integer(2, 2000), "cells", "Size along y.")
    cell: float = setting(
        1.0, Number(1e-3, 1e4), "m", "Side of a cell, Δx. The robot moves one cell per step."
    )
    boundary: str = setting(
        "periodic", Choice(("periodic", "walls")), "", "Opposite edges are joined, or are walls."
    )
    frame: str = setting("odom", FrameName(), "", "The arena lies along this frame's axes.")
    x: float | str = setting(
        AUTO,
        _PLACE,
        "m",
        "Centre of the middle cell; auto is where the robot starts. On a map: where it starts.",
    )
    y: float | str = setting(AUTO, _PLACE, "m", "The same along y.")
    map: str = setting(
        "",
        NameOrPath(),
        "",
        "A Nav2 map's YAML file, office, or topic. It replaces width, height and boundary.",
    )
    unknown: str = setting(
        "blocked", Choice(("blocked", "free")), "", "What the unknown parts of a map count as."
    )
    keepout: str = setting(
        "", FilePath(), "", "The YAML file of a Nav2 keepout mask: where the robot may not go."
    )

    @property
    def place(self) -> tuple[float, float] | None:
        """None if it is left to where the robot starts."""
        x, y = self.x, self.y
        return (x, y) if isinstance(x, float) and isinstance(y, float) else None

    @property
    def is_placed(self) -> bool:
        return bool(self.map) or self.place is not None
