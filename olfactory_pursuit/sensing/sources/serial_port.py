"""A sensor that prints lines on a serial port, by itself or on request."""

import errno
import os
import termios
import time
from collections.abc import Callable
from threading import Event
from typing import TYPE_CHECKING

from ...errors import InputError
from ...settings.kinds import Bytes
from ...settings.sensor import SensorSettings
from .serial_lines import LineParser, LineSplitter
from .source import Reading, Unavailable

if TYPE_CHECKING:
    from serial import Serial

# A port that is silent for this long after it was opened is between two lines.
QUIET_SECONDS = 0.1
# An instrument that has not answered by now has missed the request.
ANSWER_SECONDS = 1.0
_MOST_BYTES = 4096
_CURES = {
    errno.ENOENT: "plug it in, or correct sensor.serial.port",
    errno.EACCES: "join the group dialout, and log in again",
    errno.EBUSY: "close the other program that has it open",
    errno.EAGAIN: "close the other program that has it open",
}


class SerialPort:
    def __init__(self, sensor: SensorSettings, clock: Callable[[], float]) -> None:
        try:
            import serial
        except ImportError:
            raise InputError(
                "sensor.source serial needs pyserial; run `pip install pyserial`, "
                "or `apt install python3-serial`"
            ) from None
        self._serial = serial.Serial
        self._settings, self._period, self._clock = sensor.serial, sensor.poll_period, clock
        self._request = Bytes.decode(sensor.serial.poll)
        self._port: Serial | None = None
        self._splitter, self._parser = LineSplitter(), LineParser(sensor.serial)
        self._asked_at, self._answered, self._unended = 0.0, True, False

    @property
    def awaited(self) -> str:
        silent = "check that the sensor prints, or set sensor.serial.poll if it has to be asked"
        unended = "no line has ended; end each with println, and check sensor.serial.baud"
        hint = self._parser.hint or (unended if self._unended else silent)
        return f"a reading on {self._settings.port}: {hint}"

    def read(self, stop: Event) -> list[Reading]:
        try:
            chunk = self._exchange(self._port, stop) if self._port else self._open()
        except (OSError, ValueError, termios.error) as error:
            number = getattr(error, "errno", None)
            cause = os.strerror(number) if number else str(error)
            cure = _CURES.get(number or 0, "check its cable, and sensor.serial.port and baud")
            raise Unavailable(f"the serial port {self._settings.port} ({cause}); {cure}") from None
        seconds, lines = self._clock(), self._splitter.add(chunk)
        if chunk:
            self._unended = not chunk.endswith((b"\r", b"\n"))
        self._answered = self._answered or bool(lines)
        return [reading for line in lines for reading in self._parser.add(seconds, line)]

    def close(self) -> None:
        port, self._port = self._port, None
        if port is not None:
            port.close()

    def _open(self) -> bytes:
        self._splitter, self._parser = LineSplitter(), LineParser(self._settings)
        self._port = self._serial(
            self._settings.port,
            self._settings.baud,
            timeout=QUIET_SECONDS,
            write_timeout=ANSWER_SECONDS,
            exclusive=True,  # Two readers would each get half of every line.
        )
        if chunk := self._port.read(1):  # This may be the 12 of 412.
            self._splitter.skip_line()
        return chunk

    def _exchange(self, port: "Serial", stop: Event) -> bytes:
        if self._request and not port.in_waiting:
            wait = self._period if self._answered else max(self._period, ANSWER_SECONDS)
            left = self._asked_at + wait - time.monotonic()
            if left <= 0 or (self._answered and left < QUIET_SECONDS and not stop.wait(left)):
                port.write(self._request)
                self._asked_at, self._answered = time.monotonic(), False
        return port.read(min(port.in_waiting, _MOST_BYTES) or 1)
