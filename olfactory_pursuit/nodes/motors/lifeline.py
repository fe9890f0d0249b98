"""A socket between the controller and the guard that it has started.

The kernel cuts it at the moment when either process dies. The guard also says on it whether it
could stop the base.
"""

import contextlib
import os
import socket

VARIABLE = "OLFACTORY_PURSUIT_LIFELINE"


class Lifeline:
    def __init__(self, end: socket.socket) -> None:
        end.setblocking(False)
        self._end, self._is_cut = end, False
        self._said = self._heard = False

    @classmethod
    def inherited(cls) -> "Lifeline | None":
        """None for a guard that was started by hand."""
        number = os.environ.get(VARIABLE)
        return cls(socket.socket(fileno=int(number))) if number else None

    @property
    def is_cut(self) -> bool:
        self._receive()
        return self._is_cut

    @property
    def is_ready(self) -> bool:
        """What the other end has last said, while it lives."""
        return not self.is_cut and self._heard

    def say(self, is_ready: bool) -> None:
        if is_ready != self._said:
            with contextlib.suppress(OSError):
                self._end.send(bytes([is_ready]))
                self._said = is_ready

    def cut(self) -> None:
        self._end.close()

    def _receive(self) -> None:
        try:
            words = self._end.recv(4096)
        except BlockingIOError:
            return
        except OSError:
            words = b""
        self._is_cut, self._heard = not words, words.endswith(b"\1")
