"""Starts each node, or the command, as a fork of a process that has already loaded the libraries.

Loading them takes seconds, and would be most of the cost of these tests.
"""

import contextlib
import gc
import importlib
import inspect
import json
import os
import signal
import subprocess
import sys
import traceback
from pathlib import Path

from olfactory_pursuit.processes import die_with_parent

from ..support import ROOT, wait_until

# What a node loads only when its world has a map or real air.
LAZY = (
    "PIL.Image",
    "olfactory_pursuit.belief.air.tracker",
    "olfactory_pursuit.model.maps.survey",
    "olfactory_pursuit.policies.seek",
    "rosidl_generator_py",
)


class Zygote:
    def __init__(self):
        self._process = subprocess.Popen(
            [sys.executable, "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            cwd=ROOT,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # No thread outlives a fork.
        )

    def spawn(self, name, arguments, log, variables):
        ending = log.with_suffix(".ending")
        ending.unlink(missing_ok=True)
        order = [name, list(map(str, arguments)), str(log), str(ending), variables]
        print(json.dumps(order), file=self._process.stdin, flush=True)
        return Child(int(self._process.stdout.readline()), ending)

    def close(self):
        self._process.communicate()


class Child:
    """As much of Popen as the tests use."""

    def __init__(self, pid, ending):
        self.pid, self._ending = pid, ending

    def poll(self):
        text = self._ending.read_text() if self._ending.exists() else ""
        return int(text) if text else None

    def wait(self):
        wait_until(lambda: self.poll() is not None)
        return self.poll()

    def send_signal(self, number):
        if self.poll() is None:
            with contextlib.suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def kill(self):
        self.send_signal(signal.SIGKILL)


def _load():
    from olfactory_pursuit import Searcher
    from olfactory_pursuit.nodes.launching.graph import NODES

    from ..support import SMALL, world
    from .nav2 import use_stand_ins

    for name in NODES:
        importlib.import_module(f"olfactory_pursuit.nodes.{name}")
    use_stand_ins()
    searcher = Searcher(world(SMALL))
    for second in range(3):
        searcher.observe(second, (0, 0), 0.0)
    searcher.plan()
    for name in LAZY:
        importlib.import_module(name)
    for name, package in list(sys.modules.items()):
        if name.endswith(("_msgs.msg", "_interfaces.msg", "_interfaces.srv")):
            for kind in vars(package).values():
                getattr(type(kind), "__import_type_support__", int)()
    inspect.getmodule(sys._getframe())  # As rclpy's first log line does. It indexes every module.
    gc.freeze()


def _run(name, arguments, log, variables):
    from olfactory_pursuit.cli.main import main
    from olfactory_pursuit.nodes.main import run

    os.environ.clear()
    os.environ.update(variables)
    sys.argv = [name, *arguments]
    with open(log, "w") as stream:
        print(os.getpid(), flush=True)
        os.dup2(stream.fileno(), 1), os.dup2(stream.fileno(), 2)
    try:
        return main(arguments) if name == "olfactory-pursuit" else run(name)
    except BaseException:
        traceback.print_exc()
        return 1
    finally:
        sys.stdout.flush()


def _serve():
    """It ends with its input, even if the tests are killed, and its nodes end with it."""
    for line in sys.stdin:
        name, arguments, log, ending, variables = json.loads(line)
        if os.fork():
            continue
        # This one stays to tell how the node has ended.
        die_with_parent()
        if not (pid := os.fork()):
            die_with_parent()
            os._exit(_run(name, arguments, log, variables))
        Path(ending).write_text(str(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])))
        os._exit(0)


if __name__ == "__main__":
    _load()
    _serve()
