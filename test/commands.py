"""The command in the background or with parts missing, and the files that a sweep leaves."""

import contextlib
import os
import signal
import subprocess
import sys

from .support import COMMAND, ROOT

STORED_SWEEP = ROOT / "test" / "data" / "sweep_format_1"
# Leaves the time to kill a short run midway, however fast the kernels and the machine are.
SLOWLY = (
    "import time; from olfactory_pursuit.simulation.episode import EpisodeRunner as R; "
    "R.play = lambda self, episode, play=R.play: time.sleep(0.03) or play(self, episode)"
)


def after(preamble):
    """The command, in an interpreter that has run this first."""
    return [sys.executable, "-c", f"{preamble}; import olfactory_pursuit.__main__"]


def blocking(*modules):
    return f"import sys; sys.modules.update(dict.fromkeys({modules!r}))"


def without(*modules, command=None):
    """The command, or another `python -c`, in an interpreter that cannot import these."""
    *python, code = command or after("pass")
    return [*python, f"{blocking(*modules)}; {code}"]


@contextlib.contextmanager
def running(*arguments, command=COMMAND, output=subprocess.PIPE, **options):
    words = [*command, *map(str, arguments)]
    with subprocess.Popen(
        words, stdout=output, stderr=output, text=True, start_new_session=True, **options
    ) as process:
        try:
            yield process
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def journal_rows(folder):
    """The whole rows that a running or interrupted sweep has added."""
    try:
        return (folder / "unfinished.csv").read_bytes().split(b"\n")[1:-1]
    except FileNotFoundError:
        return []
