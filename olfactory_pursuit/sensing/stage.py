"""The first stage: readings, places and wind in, and a sample for each step and sensor out."""

from collections import defaultdict

from ..model.arena import Point
from ..settings import Settings
from .auto_detector import AutoDetector
from .sample import Sample
from .sampler import Reading, Sampler
from .wind import MeanWind


class _Sensor:
    def __init__(self, settings: Settings) -> None:
        self.detector, self.sampler = AutoDetector(settings.sensor), Sampler(settings)
        self.wind_sum, self.wind_count = 0j, 0


class Sensing:
    """Call `observe` if each reading comes with its place, and otherwise the three `add_`s."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._mean_wind = settings, MeanWind(settings.wind)
        self._sensors: dict[str, _Sensor] = defaultdict(lambda: _Sensor(settings))
        self.is_ready = False
        """Whether the last reading could be judged, which it cannot while a sensor warms up."""

    def observe(
        self,
        stamp: int,
        place: Point,
        value: float,
        wind: Point | None = None,
        sensor: str = "",
    ) -> Sample | None:
        if wind is not None:
            self.add_wind(stamp * 1e-9, wind, sensor)
        reading = self._judge(stamp * 1e-9, value, None, sensor)
        sample = self._sensors[sensor].sampler.add_both(stamp, place, reading)
        return sample and self._with_wind(sample, sensor)

    def add_place(self, stamp: int, place: Point) -> Sample | None:
        """Where the sensor's inlet is."""
        return self._with_wind(self._sensors[""].sampler.add_place(stamp, place), "")

    def add_reading(self, seconds: float, value: float, unit: str | None = None) -> Sample | None:
        reading = self._judge(seconds, value, unit, "")
        return reading and self._with_wind(self._sensors[""].sampler.add_reading(reading), "")

    def add_wind(self, seconds: float, wind: Point, sensor: str = "") -> None:
        """The way the air moves, in the arena's frame."""
        self._mean_wind.add(seconds, wind)
        self._sensors[sensor].wind_sum += complex(*wind)
        self._sensors[sensor].wind_count += 1

    def flush(self) -> list[Sample]:
        """What the sensors have read since their last samples."""
        samples = (self._with_wind(s.sampler.flush(), name) for name, s in self._sensors.items())
        return sorted(filter(None, samples), key=lambda sample: sample.stamp)

    def restart(self) -> None:
        """The next reading is a sample at once. The detectors keep what they have learnt."""
        for sensor in self._sensors.values():
            sensor.sampler, sensor.wind_sum, sensor.wind_count = Sampler(self._settings), 0j, 0

    def _judge(self, seconds: float, value: float, unit: str | None, name: str) -> Reading | None:
        sensor = self._sensors[name]
        reading = sensor.detector.add(seconds, value, unit)
        self.is_ready = reading is not None
        if reading is None:  # The robot may be far from here by its next sample.
            sensor.wind_sum, sensor.wind_count = 0j, 0
        return reading

    def _with_wind(self, sample: Sample | None, name: str) -> Sample | None:
        if sample is None:
            return None
        sensor, wind = self._sensors[name], None
        if self._mean_wind.value is None and not name:
            return sample
        if sensor.wind_count:
            mean = sensor.wind_sum / sensor.wind_count
            wind, sensor.wind_sum, sensor.wind_count = (mean.real, mean.imag), 0j, 0
        return Sample(*sample[:6], self._mean_wind.value, wind, name, sample.inlet)
