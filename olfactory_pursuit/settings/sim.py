"""The settings of the simulator's clock and of its imperfect hardware."""

from dataclasses import dataclass

from .fields import setting
from .flow import FilamentSettings, FlowSettings
from .kinds import Flag, Number


@dataclass(frozen=True)
class SimSettings:
    fast: bool = setting(
        False, Flag(), "", "Run as fast as the robot's nodes can answer, on a simulated /clock."
    )
    pace: float = setting(
        0.0, Number(0, 1e6), "steps/s", "Most steps per real second of a fast run; 0 is no limit."
    )
    wait_for_robot: bool = setting(
        False, Flag(), "", "Hold the episode until the robot's four nodes are connected."
    )
    wait_for_observer: bool = setting(
        False, Flag(), "", "Also hold it until the window or the recorder of `sim` is connected."
    )
    exit_at_end: bool = setting(False, Flag(), "", "The simulator exits after the episode.")
    gas_scale: float = setting(
        1.0, Number(0, 1e12), "", "Multiplies the concentrations of a recording or of filaments."
    )
    sensor_rise: float = setting(
        0.0,
        Number(0, 1e4),
        "s",
        "The time that the simulated sensor takes to rise by 63% of a change.",
    )
    sensor_recovery: float = setting(0.0, Number(0, 1e4), "s", "The same for falling back.")
    sensor_noise: float = setting(
        0.0,
        Number(0, 1e12),
        "",
        "Standard deviation of a reading's error, in the unit of the gas. An average whiff is 1.",
    )
    sensor_drift: float = setting(
        0.0, Number(0, 1e12), "1/√s", "How far its baseline wanders in a second, in the same unit."
    )
    wind_noise: float = setting(
        0.0, Number(0, 10), "m/s", "Standard deviation of the anemometer's error along each axis."
    )
    odometry_noise: float = setting(
        0.0,
        Number(0, 1),
        "",
        "The odometry's error, in m and rad, after a metre or a turn of one radian.",
    )
    flow: FlowSettings = FlowSettings()
    filaments: FilamentSettings = FilamentSettings()
