"""The settings of the simulator's clock and of its imperfect hardware."""

from dataclasses import dataclass

from .fields import setting
from .flow import FilamentSettings, FlowSettings
from .kinds import Flag, Number


@dataclass(frozen=True)
class SimSettings:
    fast: bool = setting(
        False, Flag(), "", "Publish /clock, and advance it as soon as the robot has answered."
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
        0.0, Number(0, 1e4), "s", "Time constant of the simulated sensor's response to a whiff."
    )
    sensor_recovery: float = setting(0.0, Number(0, 1e4), "s", "Time constant of its recovery.")
    sensor_noise: float = setting(
        0.0, Number(0, 100), "", "Standard deviation of a reading. A mean whiff has the strength 1."
    )
    sensor_drift: float = setting(
        0.0, Number(0, 100), "1/√s", "The random walk of its baseline, in the same units."
    )
    wind_noise: float = setting(
        0.0, Number(0, 10), "m/s", "Standard deviation of the anemometer's error along each axis."
    )
    odometry_noise: float = setting(
        0.0, Number(0, 1), "", "Error in m and rad after a metre, or a turn of one radian."
    )
    flow: FlowSettings = FlowSettings()
    filaments: FilamentSettings = FilamentSettings()
