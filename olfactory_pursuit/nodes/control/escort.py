"""Starts the controller's guard, so that there is one however the controller was started."""

import contextlib
import os
import socket
import subprocess
import time

from rclpy.node import Node

from ...processes import LAUNCHED_VARIABLE
from ..main import node_command
from ..motors import lifeline, status

RESTART_SECONDS = 1.0
FAREWELL_SECONDS = 3.0


class Escort:
    def __init__(self, node: Node) -> None:
        sim_time = str(bool(node.get_parameter("use_sim_time").value)).lower()
        self._command = [
            *node_command("guard"),
            *("--ros-args", "-r", f"__ns:={node.get_namespace()}"),
            *("-r", f"{status.TOPIC}:={node.resolve_topic_name(status.TOPIC)}"),
            *("-r", f"/clock:={node.resolve_topic_name('/clock')}"),
            *("-p", f"use_sim_time:={sim_time}"),
        ]
        self._start()

    @property
    def is_ready(self) -> bool:
        """Whether the guard lives, has heard the controller and has found the base."""
        return self._lifeline.is_ready

    def revive(self) -> bool:
        """Returns whether the guard had died."""
        if self._process.poll() is None or time.monotonic() - self._started_at < RESTART_SECONDS:
            return False
        self._lifeline.cut()
        self._start()
        return True

    def dismiss(self) -> None:
        """It goes by itself, once it is sure that the base stands."""
        self._lifeline.cut()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(FAREWELL_SECONDS)

    def _start(self) -> None:
        ours, theirs = socket.socketpair()
        variables = os.environ | {lifeline.VARIABLE: str(theirs.fileno()), LAUNCHED_VARIABLE: ""}
        with theirs:
            self._process = subprocess.Popen(
                self._command,
                stdin=subprocess.DEVNULL,
                env=variables,
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # A signal to the controller's group must not reach it.
            )
        self._lifeline, self._started_at = lifeline.Lifeline(ours), time.monotonic()
