"""A simulated chemical sensor, in the unit of the gas. A mean whiff has the strength 1."""

import math

from ..settings import Settings
from .noise import Noise

WHIFF_SECONDS = 1.0


class GasSensor:
    """Without lag it reads the gas, or a whiff's level. With lag it follows them slowly."""

    def __init__(self, settings: Settings, seconds_per_reading: float, noise: Noise) -> None:
        sim, self._noise = settings.sim, noise
        self._rise, self._recovery = (
            -math.expm1(-seconds_per_reading / lag) if lag else 1.0
            for lag in (sim.sensor_rise, sim.sensor_recovery)
        )
        self._has_lag = bool(sim.sensor_rise or sim.sensor_recovery)
        self._whiff_readings = max(round(WHIFF_SECONDS / seconds_per_reading), 1)
        self._deviation = sim.sensor_noise
        self._drift = sim.sensor_drift * math.sqrt(seconds_per_reading)
        self._baseline = self._response = self._whiff = 0.0
        self._readings_left = 0
        self.gas = 0.0
        """What it is in, between whiffs."""

    def settle_in(self, gas: float) -> None:
        self.gas = self._response = gas

    def meet_whiff(self, level: int = 1) -> None:
        self._whiff = level * (self._noise.random.exponential() if self._has_lag else 1.0)
        self._readings_left = self._whiff_readings if self._has_lag else 1

    def read(self) -> float:
        gas = self._whiff if self._readings_left > 0 else self.gas
        self._readings_left -= 1
        self._response += (gas - self._response) * (
            self._rise if gas > self._response else self._recovery
        )
        self._baseline += self._noise.normal(self._drift)
        return self._baseline + self._response + self._noise.normal(self._deviation)
