"""A channel of a Linux Industrial I/O device, read through sysfs."""

import errno
import math
import re
import time
from collections.abc import Callable
from pathlib import Path
from threading import Event

from ...errors import shown
from ...settings.sensor import SensorSettings
from .source import Reading, Unavailable

DEVICES = Path("/sys/bus/iio/devices")
_LONGEST_VALUE = 64


class Iio:
    def __init__(
        self, sensor: SensorSettings, clock: Callable[[], float], devices: Path = DEVICES
    ) -> None:
        self._settings, self._period = sensor.iio, sensor.poll_period
        self._clock, self._devices = clock, devices
        self.awaited = f"the IIO device {shown(sensor.iio.device)}"
        self._file: Path | None = None
        self._due = 0.0

    def read(self, stop: Event) -> list[Reading]:
        if stop.wait(self._due - time.monotonic()):
            return []
        self._due = time.monotonic() + self._period
        try:
            file = self._file = self._file or self._channel_file(self._folder())
            value = self._number(file)
            if file.name.endswith("_raw"):
                offset, scale = self._factor(file, "offset", 0), self._factor(file, "scale", 1)
                value = (value + offset) * scale
        except OSError as error:
            if error.errno == errno.EBUSY:
                raise Unavailable(
                    f"{self.awaited}, which is warming up, or held by a program in buffered mode"
                ) from None
            raise Unavailable(
                f"{self.awaited} ({error.strerror}); check its wiring and its files' permissions"
            ) from None
        return [Reading(self._clock(), value, _channel(file.name))]

    def close(self) -> None:
        self._file = None  # A device that comes back may have another number.

    def _folder(self) -> Path:
        device = self._settings.device
        if (folder := self._devices / device).is_dir():  # Also for an absolute path.
            return folder
        names = {file.parent: _text(file) for file in sorted(self._devices.glob("iio:*/name"))}
        folders = [folder for folder, name in names.items() if name == device]
        if len(folders) > 1:
            raise Unavailable(
                f"a choice: {' and '.join(folder.name for folder in folders)} are all named "
                f"{device}; set sensor.iio.device to one of them"
            )
        if not folders:
            raise Unavailable(
                f"{self.awaited}; load its driver, or set sensor.iio.device to one that is "
                f"there: {', '.join(names.values()) or 'none is'}"
            )
        return folders[0]

    def _channel_file(self, folder: Path) -> Path:
        # Where a channel has both, the driver's own conversion comes last and wins.
        files = [*folder.glob("in_*_raw"), *folder.glob("in_*_input")]
        channels = {_channel(file.name): file for file in files}
        wanted = _channel(self._settings.channel)
        if wanted in channels:
            return channels[wanted]
        if not wanted and len(channels) == 1:
            return files[-1]
        raise Unavailable(
            f"a channel of {self.awaited}; set sensor.iio.channel to one that it has: "
            f"{', '.join(sorted(channels)) or 'it has none'}"
        )

    def _factor(self, file: Path, name: str, default: float) -> float:
        """The channel's own, or the one that it shares with its type, as in in_voltage_scale."""
        channel = _channel(file.name)
        kind = re.sub(r"\d", "", channel.partition("_")[0])
        for prefix in (f"in_{channel}_", f"in_{kind}_", "in_", ""):
            if (path := file.with_name(prefix + name)).exists():
                return self._number(path)
        return default

    def _number(self, file: Path) -> float:
        text = _text(file)
        try:
            number = float(text)
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise Unavailable(f"a number in {file}, not {shown(text)}; check sensor.iio.channel")
        return number


def _channel(name: str) -> str:
    return re.sub(r"^in_|_(raw|input)$", "", name)


def _text(file: Path) -> str:
    # Unbuffered, because each read of a sysfs file may start a measurement.
    with file.open("rb", buffering=0) as stream:
        return stream.read(_LONGEST_VALUE).decode(errors="replace").strip()
