"""Runs the command as a fork of an interpreter that has imported it, and has done nothing else.

Importing is most of the cost of a short run, and the tests make hundreds. Each still has a process
of its own, with its own folder, environment, streams and exit code.
"""

import atexit
import functools
import gc
import json
import os
import runpy
import signal
import subprocess
import sys
import tempfile
import traceback
from pathlib import Path

PATIENCE = 600
"""The seconds after which a command counts as hung."""
WARM = "import olfactory_pursuit.simulation.episode, matplotlib.figure, scipy.optimize, tqdm"
# An interpreter, or a library, reads these only as it starts.
_READ_AT_START = ("PYTHON", "NUMBA_", "MPL", "LC_", "LANG", "LD_")


def run_forked(*arguments, preamble=WARM, cwd=None, env=None):
    environment = dict(os.environ if env is None else env)
    at_start = frozenset(item for item in environment.items() if item[0].startswith(_READ_AT_START))
    parent, words = _parent(preamble, at_start), list(map(str, arguments))
    with tempfile.TemporaryDirectory() as folder:
        streams = [os.path.join(folder, name) for name in ("stdout", "stderr")]
        order = [words, os.path.abspath(cwd or "."), environment, streams]
        try:
            print(json.dumps(order), file=parent.stdin, flush=True)
            code = int(parent.stdout.readline())
        except BaseException:
            _parent.cache_clear()  # Or the next command would get this one's answer.
            raise
        printed = [Path(name).read_text(encoding="utf-8") for name in streams]
    return subprocess.CompletedProcess(words, code, *printed)


@functools.cache
def _parent(preamble, at_start):
    others = {key: value for key, value in os.environ.items() if not key.startswith(_READ_AT_START)}
    code = f"{preamble}; import olfactory_pursuit.cli.main, {__name__} as forked; forked._serve()"
    parent = subprocess.Popen(
        [sys.executable, "-c", code],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        cwd=Path(__file__).parents[1],
        env=others | dict(at_start) | {"OPENBLAS_NUM_THREADS": "1"},  # No thread survives a fork.
    )
    atexit.register(parent.wait)
    atexit.register(parent.stdin.close)
    return parent


def _serve():
    gc.freeze()
    sys.path.append(os.getcwd())
    for line in sys.stdin:
        if not (child := os.fork()):
            os._exit(_be_the_command(*json.loads(line)))
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)


def _be_the_command(arguments, folder, environment, streams):
    signal.alarm(PATIENCE)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    for number, name in enumerate(streams, start=1):
        os.dup2(os.open(name, os.O_WRONLY | os.O_CREAT), number)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.argv[1:], sys.path[0] = arguments, folder
    try:
        runpy.run_module("olfactory_pursuit", run_name="__main__")
    except SystemExit as ending:
        return ending.code
    except BaseException:
        traceback.print_exc()
        return 1
    finally:
        atexit._run_exitfuncs()
        sys.stdout.flush()
        sys.stderr.flush()
