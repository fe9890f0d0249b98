"""From raw values to checked settings, or to one line that says what to change.

Each value has to be within its own range. Beyond that, a setting with no effect refuses nothing.
"""

import dataclasses
import difflib
import math
import re
from collections.abc import Mapping

from ..errors import InputError, shown
from .declaration import ASSUME, DECLARED, Settings, with_values
from .kinds import Value
from .pace import paced
from .sensor import SensorSettings, check_sensor
from .target import MAX_TARGET_CELLS_PER_STEP, SHORTEST_CONTINUOUS_RUN_STEPS

MAX_CELLS = 250_000
MAX_TRACERS = 100_000

# Lets 1.414 stand for √2, which would otherwise lose the diagonal cells.
CAPTURE_SLACK = 1.001


def settings_from(raw: Mapping[str, object]) -> Settings:
    """Check values given by dotted key. A key left out takes its default."""
    values = {key: parse_value(key, value) for key, value in raw.items()}
    world = {key: value for key, value in values.items() if not key.startswith(ASSUME)}
    assume = sorted((key.removeprefix(ASSUME), values[key]) for key in values.keys() - world)
    period = world.pop("step_period", None)
    settings = paced(with_values(Settings(assume=tuple(assume)), world), period)
    if settings.sim.fast:
        settings = with_values(settings, {"reliable_inputs": True})  # No reading may be lost.

    if settings.arena.map:
        settings = with_values(settings, {"arena.boundary": "walls"})

    arena = settings.arena
    if arena.width * arena.height > MAX_CELLS and not arena.map:
        raise InputError(
            f"arena.width × arena.height is {arena.width * arena.height} cells and the limit is "
            f"{MAX_CELLS}; use fewer cells and a larger arena.cell"
        )
    if arena.place is None and arena.x != arena.y:
        raise InputError("only one of arena.x and arena.y is given; give both, or neither")
    for offset, size in zip(arena.start_cells, (arena.width, arena.height), strict=True):
        if not 0 <= size // 2 + offset < size:
            raise InputError(
                "arena.start is beyond a wall; it counts in metres from the middle of the arena"
            )
    tracers = settings.odor.rate * settings.odor.lifetime
    if settings.odor.has_tracers and tracers > MAX_TRACERS:
        raise InputError(
            f"odor.rate × odor.lifetime is {tracers:g} tracers and the limit is {MAX_TRACERS}; "
            "lower one of them, or set odor.plume to steady"
        )
    check_sensor(_in_use(settings.sensor))
    assumed, named = settings.assumed(), {key: ASSUME + key for key, _ in settings.assume}
    if not settings.odor.has_own_source:
        _check_motion(settings, {})
    if settings.odor.is_modelled:
        _check_odor(settings, {})
    _check_capture(settings, {})
    _check_motion(assumed, named)
    if settings.air.model == "paper":
        _check_odor(assumed, named)
    _check_capture(assumed, named)
    return settings


def parse_value(key: str, raw: object) -> Value:
    """Check one value on its own."""
    if key not in DECLARED:
        raise unknown_key(key)
    declaration = DECLARED[key]
    value = declaration.kind.parse(raw)
    if value is not None:
        return value
    unit = f" ({declaration.unit})" if declaration.unit else ""
    message = f"{key} must be {declaration.kind.allowed}{unit}, not {shown(raw)}"
    if isinstance(raw, str) and re.fullmatch(r"[+-]?[\d.]+,[\d,.]+", raw.strip()):
        message += "; a comma may mark decimals or thousands, so write it like 1234.5"
    raise InputError(message)


def unknown_key(key: str) -> InputError:
    members = [known for known in DECLARED if known.startswith(key + ".")]
    if members:
        return InputError(f"{key} is a group of settings; give one of them, such as {members[0]}")
    last_word = key.rpartition(".")[2].lower()
    near = (
        difflib.get_close_matches(key.lower(), DECLARED, n=1, cutoff=0.85)
        or [known for known in DECLARED if known.rpartition(".")[2] == last_word]
        or difflib.get_close_matches(key.lower(), DECLARED, n=1)
    )
    cure = f"did you mean {near[0]}?" if near else "`olfactory-pursuit settings` lists them all"
    return InputError(f"unknown setting {shown(key)}; {cure}")


def _in_use(sensor: SensorSettings) -> SensorSettings:
    """Without the settings of the sources that are not read. Some commands read a log anyway."""
    unset, reads_log = SensorSettings(), sensor.source == "log" or sensor.log.file
    serial = sensor.serial if sensor.source == "serial" else unset.serial
    return dataclasses.replace(sensor, serial=serial, log=sensor.log if reads_log else unset.log)


def _name(key: str, named: Mapping[str, str]) -> str:
    """The key under which the user gave it."""
    return named.get(key, key)


def _check_motion(settings: Settings, named: Mapping[str, str]) -> None:
    cell, target, period = settings.arena.cell, settings.target, settings.step_period
    if target.speed == 0:
        return
    persistence = f"{_name('target.persistence', named)} ({target.persistence:g} s)"
    shortest_run = SHORTEST_CONTINUOUS_RUN_STEPS * period
    if target.motion == "continuous" and target.persistence < shortest_run * (1 - 1e-9):
        raise InputError(
            f"{persistence} is below a tenth of a step; make it at least {shortest_run:g} s, "
            "or shorten step_period"
        )
    if target.motion == "lattice" and target.persistence < period:
        raise InputError(
            f"{persistence} is below one step; make it at least step_period ({period:g} s)"
        )
    if target.speed > MAX_TARGET_CELLS_PER_STEP * cell / period * (1 + 1e-9):
        raise InputError(
            f"{_name('target.speed', named)} ({target.speed:g} m/s) is more than "
            f"{MAX_TARGET_CELLS_PER_STEP} cells per step and the robot makes one; "
            f"set it to {cell / period:g} to match the robot, or shorten step_period"
        )


def _check_odor(settings: Settings, named: Mapping[str, str]) -> None:
    odor, half_cell = settings.odor, settings.arena.cell / 2
    if odor.length_scale <= half_cell:
        raise InputError(
            f"{_name('odor.length_scale', named)} ({odor.length_scale:g} m) must be more than half "
            f"a cell ({half_cell:g} m); raise it, or lower arena.cell"
        )
    if odor.likelihood == "sphere" and (settings.arena.map or odor.has_tracers):
        raise InputError(
            f"{_name('odor.likelihood', named)} is sphere, but on a map and as particles odor "
            "spreads in two dimensions; choose smoluchowski"
        )
    if odor.false_positive + odor.false_negative >= 1:
        raise InputError(
            f"{_name('odor.false_positive', named)} and {_name('odor.false_negative', named)} add "
            "up to 1 or more, so a detection would say nothing of the odor; lower one"
        )


def _check_capture(settings: Settings, named: Mapping[str, str]) -> None:
    arena, radius = settings.arena, settings.target.capture_radius
    farthest = math.hypot(arena.width // 2, arena.height // 2) * arena.cell
    if radius * CAPTURE_SLACK >= farthest and not arena.map:
        raise InputError(
            f"{_name('target.capture_radius', named)} ({radius:g} m) covers the whole arena; "
            f"make it less than {farthest:g} m, or enlarge the arena"
        )
