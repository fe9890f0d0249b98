"""Runs a graph's nodes as child processes, where there is no `ros2 launch`."""

import contextlib
import os
import signal
import subprocess
import time
from collections.abc import Iterator, Sequence

from ...errors import PursuitError
from ...processes import die_with_parent
from ..main import node_command
from .graph import NODES, NodeGraph, death_notice

GRACE_SECONDS = 5.0
_STDERR = 2


class Supervisor:
    def __init__(self) -> None:
        self._children: dict[str, subprocess.Popen[bytes]] = {}

    @property
    def pids(self) -> dict[str, int]:
        return {name: child.pid for name, child in self._children.items()}

    @contextlib.contextmanager
    def running(self, graph: NodeGraph, names: Sequence[str] = NODES) -> Iterator[None]:
        """Start the nodes. However the block ends, none of them is left."""
        arguments = ["--ros-args", "-r", f"__ns:={graph.namespace}", *graph.parameter_arguments]
        environment = {"RCUTILS_CONSOLE_OUTPUT_FORMAT": "[{name}] {message}", **os.environ}
        try:
            for name in names:
                self._children[name] = subprocess.Popen(
                    [*node_command(name), *arguments],
                    stdin=subprocess.DEVNULL,
                    stdout=_STDERR,
                    env=environment,
                    start_new_session=True,  # Ctrl-C then reaches this process alone.
                    preexec_fn=die_with_parent,
                )
            yield
        finally:
            self._stop()

    def check(self) -> None:
        """Raise if a node has ended."""
        for name, child in self._children.items():
            code = child.poll()
            if code is not None:
                raise PursuitError(death_notice(name, code))

    def _stop(self) -> None:
        try:
            for child in self._children.values():
                child.send_signal(signal.SIGINT)
            deadline = time.monotonic() + GRACE_SECONDS
            for child in self._children.values():
                with contextlib.suppress(subprocess.TimeoutExpired):
                    child.wait(max(deadline - time.monotonic(), 0))
        finally:
            for child in self._children.values():
                child.kill()
                child.wait()
