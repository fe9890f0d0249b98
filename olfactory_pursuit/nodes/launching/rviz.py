"""Fits the bundled RViz config to a world."""

import atexit
import tempfile
from pathlib import Path

import yaml

from ...files import bundled
from ...model import Arena
from ...settings import Settings
from ...settings.arena import MAP_TOPIC


def rviz_config(settings: Settings) -> Path:
    """A copy of the config, with this arena's frame and zoom, that lasts as long as the process."""
    config = yaml.safe_load(bundled("config", "pursuit.rviz").read_text(encoding="utf-8"))
    manager = config["Visualization Manager"]
    manager["Global Options"]["Fixed Frame"] = settings.arena.frame
    usual = Arena.from_settings(Settings())
    arena = usual if settings.arena.map == MAP_TOPIC else Arena.from_settings(settings)
    view, zoom = manager["Views"]["Current"], _side(usual) / _side(arena)
    view["Scale"] *= zoom
    view["X"] /= zoom
    view["Y"] /= zoom
    x, y = arena.position((arena.width // 2, arena.height // 2))
    view["X"], view["Y"] = view["X"] + x, view["Y"] + y
    estimate = next(display for display in manager["Displays"] if display["Name"] == "Estimate")
    for size in ("Shaft Length", "Shaft Radius", "Head Length", "Head Radius"):
        estimate[size] /= zoom

    folder = tempfile.TemporaryDirectory(prefix="olfactory_pursuit_")
    atexit.register(folder.cleanup)
    path = Path(folder.name, "pursuit.rviz")
    path.write_text(yaml.safe_dump(config), encoding="utf-8")
    return path


def _side(arena: Arena) -> float:
    return max(arena.width, arena.height) * arena.cell
