"""The settings of the chemical sensor: where it is, how it is read, and what counts as odor."""

from dataclasses import dataclass

from ..errors import InputError
from .detectors import DETECTORS, OnsetSettings
from .fields import setting
from .kinds import AUTO, Bytes, Choice, FilePath, Integer, Number, NumberOrAuto, Text, TopicName


@dataclass(frozen=True)
class SerialSettings:
    port: str = setting("", FilePath(), "", "Such as /dev/ttyACM0, or a link in /dev/serial/by-id.")
    baud: int = setting(
        9600, Integer(50, 4_000_000), "bit/s", "With 8 bits, no parity, 1 stop bit."
    )
    label: str = setting("", Text(), "", "Take the value after this label: CO2 for `CO2: 412`.")
    position: int = setting(
        0, Integer(0, 100), "", "Take this value of each line, counted from 1. 0 is its only one."
    )
    poll: str = setting("", Bytes(), "", "Sent to an instrument that answers only on request.")


@dataclass(frozen=True)
class IioSettings:
    device: str = setting("", Text(), "", "A name such as sgp30, or the device's absolute path.")
    channel: str = setting(
        "", Text(), "", "Such as concentration_voc or voltage0. Empty is the device's only one."
    )


@dataclass(frozen=True)
class LogSettings:
    file: str = setting("", FilePath(), "", "The log to replay.")
    column: str = setting(
        "", Text(), "", "The readings' heading or label, or their number from 1 in quotes."
    )
    sheet: str = setting("", Text(), "", "Of a workbook. Empty is the first that has the column.")
    time_column: str = setting("", Text(), "", "Empty finds it by a name such as time or millis.")
    time_unit: str = setting(
        AUTO,
        Choice((AUTO, "s", "ms", "us", "ns", "min", "h", "day")),
        "",
        "Of times that are plain numbers. auto goes by the column's name and the numbers' size.",
    )
    rate: float = setting(
        0.0, Number(0, 1e6), "1/s", "Rows per second of a log without times. 0 reads the times."
    )
    decimal_mark: str = setting(
        AUTO, Choice((AUTO, "point", "comma")), "", "auto goes by the numbers that leave no doubt."
    )
    speed: float = setting(1.0, Number(0.01, 1000), "", "2 replays twice as fast as recorded.")


@dataclass(frozen=True)
class SensorSettings:
    source: str = setting(
        "topic", Choice(("topic", "serial", "iio", "log")), "", "Where the readings come from."
    )
    topic: str = setting(
        "odor/raw", TopicName(), "", "The topic of the readings. Other sources publish theirs here."
    )
    x: float = setting(
        0.0, Number(-10, 10), "m", "How far the inlet is ahead of the base's centre."
    )
    y: float = setting(0.0, Number(-10, 10), "m", "How far the inlet is to the left of it.")
    lag: float | str = setting(
        AUTO,
        NumberOrAuto(Number(0, 600)),
        "s",
        "From odor at the inlet to its detection. A sample is placed where the inlet was then. "
        "auto is the detector's own delay, and 0 for a base that stops in each cell.",
    )
    poll_period: float = setting(
        0.2, Number(0.01, 60), "s", "Between two reads of an IIO device, or two serial polls."
    )
    detector: str = setting(
        AUTO,
        Choice((AUTO, *DETECTORS)),
        "",
        "auto is threshold for a Float topic or a changed sensor.threshold, and otherwise onset.",
    )
    polarity: str = setting(
        AUTO,
        Choice((AUTO, "rising", "falling")),
        "",
        "What the reading does in odor. auto goes by its name and its signal's shape.",
    )
    warm_up: float = setting(
        0.0, Number(0, 86400), "s", "Readings are not judged for this long after the first one."
    )
    threshold: float = setting(
        0.5,
        Number(-1e12, 1e12),
        "",
        "A reading at or beyond this, in its own unit, is a detection.",
    )
    onset: OnsetSettings = OnsetSettings()
    serial: SerialSettings = SerialSettings()
    iio: IioSettings = IioSettings()
    log: LogSettings = LogSettings()

    @property
    def column(self) -> str:
        """Where a log has the readings. A saved copy of the port has them where the port does."""
        position = f"value {self.serial.position}" if self.serial.position else ""
        return self.log.column or self.serial.label or position


def check_sensor(sensor: SensorSettings) -> None:
    """Refuse settings that do not fit together."""
    for source, name, value, example in (
        ("serial", "port", sensor.serial.port, "/dev/ttyACM0"),
        ("iio", "device", sensor.iio.device, "sgp30"),
        ("log", "file", sensor.log.file, "run.csv"),
        ("log", "column", sensor.log.column, "ppm"),
    ):
        if sensor.source == source and not value:
            raise InputError(
                f"sensor.source is {source}, so set sensor.{source}.{name} too, e.g. to {example}"
            )
    if sensor.serial.label and sensor.serial.position:
        raise InputError(
            "sensor.serial.label and sensor.serial.position both choose the value; give only one"
        )
    if sensor.log.rate and sensor.log.time_column:
        raise InputError(
            "sensor.log.rate and sensor.log.time_column both give the times; give only one"
        )
    if 0 < sensor.log.rate < 1e-6:
        raise InputError("sensor.log.rate is below 1e-06 rows per second; raise it, or set it to 0")
