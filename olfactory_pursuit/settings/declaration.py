"""Every setting, with its default, range, unit and description.

Validation, the ROS parameter descriptors and docs/parameters.md are all made from these.
"""

import dataclasses
import functools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from .air import AirSettings
from .arena import ArenaSettings
from .fields import Declaration, setting
from .kinds import (
    AUTO,
    Choice,
    Choices,
    Flag,
    Integer,
    Number,
    NumberOrAuto,
    Value,
)
from .odor import OdorSettings
from .policy import PolicySettings
from .robot import CaptureSettings, DriveSettings, PoseSettings, ScanSettings, WindSettings
from .sensor import SensorSettings
from .sim import SimSettings
from .target import SearchSettings, TargetSettings

ASSUME = "assume."
LEARNABLE = {
    "persistence": "target.persistence",
    "length_scale": "odor.length_scale",
    "rate": "odor.rate",
}

_Group = TypeVar("_Group")


@dataclass(frozen=True)
class Settings:
    """A checked, immutable set of all the settings. Make one with `load_world`."""

    step_period: float = setting(
        1.0,
        NumberOrAuto(Number(1e-3, 3600)),
        "s",
        "Duration of a step, Δt: one move and one sample. The base stops in each cell. With auto, "
        "the default for a differential base or a given drive.max_speed, it drives on.",
    )
    max_steps: int = setting(
        20000, Integer(1, 10**9), "steps", "A simulated episode ends as a timeout after this."
    )
    seed: int = setting(
        0, Integer(0, 2**63 - 1), "", "Seed of the target, the odor and the random walk."
    )
    autostart: bool = setting(False, Flag(), "", "Drive without waiting for the start service.")
    reliable_inputs: bool = setting(
        False,
        Flag(),
        "",
        "Subscribe reliably to odom, odor/raw and target_found. Best effort matches any driver.",
    )
    base: str = setting(
        "holonomic",
        Choice(("holonomic", "differential")),
        "",
        "The base can drive sideways, or it has to turn first.",
    )
    driver: str = setting(
        "direct",
        Choice(("direct", "nav2")),
        "",
        "grid_controller sends velocities to the base, or goals to Nav2.",
    )
    cmd_vel_type: str = setting(
        "auto",
        Choice(("auto", "twist", "stamped")),
        "",
        "Twist or TwistStamped. auto follows the base's subscription.",
    )
    learn: tuple[str, ...] = setting(
        (), Choices(tuple(LEARNABLE)), "", "The constants that the robot infers as it searches."
    )
    arena: ArenaSettings = ArenaSettings()
    target: TargetSettings = TargetSettings()
    odor: OdorSettings = OdorSettings()
    air: AirSettings = AirSettings()
    search: SearchSettings = SearchSettings()
    policy: PolicySettings = PolicySettings()
    sensor: SensorSettings = SensorSettings()
    drive: DriveSettings = DriveSettings()
    pose: PoseSettings = PoseSettings()
    scan: ScanSettings = ScanSettings()
    wind: WindSettings = WindSettings()
    capture: CaptureSettings = CaptureSettings()
    sim: SimSettings = SimSettings()
    assume: tuple[tuple[str, Value], ...] = ()
    flows: bool = False
    """Whether `step_period` was auto: the time of a cell at speed, with none to spare for turns."""

    @property
    def step_period_ns(self) -> int:
        return round(self.step_period * 1e9)

    @property
    def persistence_steps(self) -> float:
        steps = self.target.persistence / self.step_period
        return steps if self.target.speed else max(steps, 1.0)  # A source at rest makes no runs.

    @property
    def target_cells_per_step(self) -> float:
        # Rounding keeps 0.3 m/s × 1 s / 0.1 m at exactly three cells.
        return round(self.target.speed * self.step_period / self.arena.cell, 9)

    @property
    def flees(self) -> bool:
        return bool(self.target.flee_range and self.target.speed)

    @property
    def keeps_headings(self) -> bool:
        """Whether the filter holds a heading for a target off the lattice, as `best` has it do.

        The paper's holds only the last hop, and so forgets where a slow target's long run goes.
        """
        return (
            self.policy.name == "best"
            and (self.air.model, self.arena.boundary) == ("paper", "walls")
            and self.target.motion == "continuous"
            and 0 < self.target_cells_per_step < 1
            and self.persistence_steps >= 3
            and not self.flees
        )

    @property
    def is_ideal(self) -> bool:
        """Whether this is the paper's robot: always on a cell, with a perfect, instant sensor."""
        sim, sensor = self.sim, self.sensor
        flaws = (sim.sensor_rise, sim.sensor_recovery, sim.sensor_noise, sim.sensor_drift)
        return (
            not any((*flaws, sim.odometry_noise, sensor.x, sensor.y, sensor.warm_up))
            and not self.flows
            and self.base == "holonomic"
            and self.drive.max_speed == self.drive.max_acceleration == AUTO
            and sensor.lag in (AUTO, 0)
            and sensor.detector in (AUTO, "threshold")
            and (0 < sensor.threshold <= 1 or not self.odor.is_modelled)
            and self.capture.source == "target_found"
        )

    def assumed(self) -> "Settings":
        """The world as the robot believes it to be."""
        return dataclasses.replace(with_values(self, dict(self.assume)), assume=())

    def actual(self) -> "Settings":
        """The world itself, without the robot's doubts."""
        return dataclasses.replace(self, learn=(), assume=())

    def in_wind(self, wind: tuple[float, float]) -> "Settings":
        return with_values(self, {"odor.wind": wind})

    def to_dict(self) -> dict[str, Value]:
        """Every setting that has a value, by its dotted key."""
        values: dict[str, Any] = {
            key: functools.reduce(getattr, key.split("."), self)
            for key in DECLARED
            if not key.startswith(ASSUME)
        }
        values |= {"step_period": AUTO} if self.flows else {}
        return values | {ASSUME + key: value for key, value in self.assume}


def with_values(group: _Group, values: Mapping[str, Any]) -> _Group:
    """Copy nested settings with some dotted keys changed, without checking them."""
    changed: Any = group
    for key, value in values.items():
        name, _, rest = key.partition(".")
        inner = with_values(getattr(changed, name), {rest: value}) if rest else value
        changed = dataclasses.replace(changed, **{name: inner})
    return changed  # type: ignore[no-any-return]


def _declarations(group: Any, prefix: str = "") -> Iterator[tuple[str, Declaration]]:
    for field in dataclasses.fields(group):
        if dataclasses.is_dataclass(field.default):
            yield from _declarations(field.default, f"{prefix}{field.name}.")
        elif "declaration" in field.metadata:
            yield prefix + field.name, field.metadata["declaration"]


DECLARED: dict[str, Declaration] = dict(_declarations(Settings))
DECLARED |= {
    ASSUME + key: dataclasses.replace(
        declaration, default=None, description=f"What the robot believes {key} to be."
    )
    for key, declaration in DECLARED.items()
    if key.startswith(("target.", "odor."))
    and key not in ("odor.plume", "odor.file", "odor.levels")
}
