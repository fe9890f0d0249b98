"""Runs on a real `dask scheduler` and real `dask worker`s, all on loopback."""

import contextlib
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import threading

import numpy as np
import pytest

from olfactory_pursuit import InputError, evaluate
from olfactory_pursuit.study.parallel import dask_pool
from olfactory_pursuit.study.parallel.workers import Workers
from olfactory_pursuit.study.sweeps.sweep import run_sweep

from .commands import SLOWLY, contents, journal_rows, running, without
from .support import PATIENCE, ROOT, SMALL, assert_refused, run, run_json, sets, wait_until, world

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
SWEEP = ["sweep", "discrete", "--vary", "policy.name=hybrid,infotaxis", *sets(SMALL)]


def dask(folder, *arguments, preamble="pass"):
    command = [sys.executable, "-c", f"import sys; {preamble}; import dask.__main__ as d; d.main()"]
    environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)}
    options = {"output": subprocess.DEVNULL, "cwd": folder, "env": environment}
    return running(*arguments, *LOOPBACK, command=command, **options)


class Cluster:
    NO_PACKAGE = "sys.modules['olfactory_pursuit'] = None"

    def __init__(self, folder, stack):
        self.folder, self._stack = folder, stack
        file = folder / "scheduler.json"
        arguments = ("scheduler", "--port", 0, "--scheduler-file", file)
        self.scheduler = stack.enter_context(dask(folder, *arguments, preamble=self.NO_PACKAGE))
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_worker(self, threads=1, source=ROOT, preamble="pass"):
        preamble = f"sys.path.insert(0, {str(source)!r}); {preamble}"
        arguments = ("worker", self.address, "--no-nanny", "--nthreads", threads)
        return self._stack.enter_context(dask(self.folder, *arguments, preamble=preamble))


@pytest.fixture
def cluster(tmp_path):
    with contextlib.ExitStack() as stack:
        yield Cluster(tmp_path, stack)


@pytest.fixture(scope="module")
def staffed(tmp_path_factory):
    with contextlib.ExitStack() as stack:
        cluster = Cluster(tmp_path_factory.mktemp("cluster"), stack)
        cluster.add_worker(threads=3)
        yield cluster


def test_evaluate_gives_what_it_gives_locally(staffed):
    local = evaluate(world(SMALL), 400, jobs=1)
    remote = evaluate(world(SMALL), 400, scheduler=staffed.address)
    assert np.array_equal(remote.steps, local.steps)
    assert np.array_equal(remote.captured, local.captured)

    address = staffed.address.removeprefix("tcp://")
    arguments = ("evaluate", "discrete", "--episodes", 400, *sets(SMALL), "--scheduler", address)
    assert run_json(*arguments)["mean_steps"] == local.steps.mean()


def test_one_connection_serves_many_sweeps(staffed, tmp_path):
    with Workers(scheduler=staffed.address) as remote, Workers(jobs=1) as local:
        for key in ("seed", "odor.rate"):
            for name, workers in (("remote", remote), ("local", local)):
                run_sweep(tmp_path / key / name, world(SMALL), [{key: 1}, {key: 2}], 40, workers)
            assert contents(tmp_path / key / "remote") == contents(tmp_path / key / "local")


def test_a_sweep_waits_for_workers_and_outlasts_their_death(cluster, tmp_path):
    folder, episodes = tmp_path / "remote", ("--episodes", 200)
    with running(*SWEEP, *episodes, "--out", folder, "--scheduler", cluster.address) as sweep:
        assert f"dask worker {cluster.address}" in sweep.stderr.readline()
        doomed = cluster.add_worker(preamble=SLOWLY)
        wait_until(lambda: journal_rows(folder))
        doomed.kill()
        doomed.wait()
        assert 0 < len(journal_rows(folder)) < 400
        cluster.add_worker(), cluster.add_worker()
        errors = sweep.communicate(timeout=PATIENCE)[1]
    assert sweep.returncode == 0 and "Traceback" not in errors and "distributed" not in errors
    points = [{"policy.name": "hybrid"}, {"policy.name": "infotaxis"}]
    run_sweep(tmp_path / "local", world(SMALL), points, 200, Workers(jobs=1))
    assert contents(folder) == contents(tmp_path / "local")


def test_ctrl_c_or_a_dead_scheduler_ends_a_sweep_with_one_line(cluster, tmp_path):
    cluster.add_worker()
    with dask_pool.connected(cluster.address) as client:
        client.wait_for_workers(
            1, timeout=PATIENCE
        )  # Or the sweep may add a note that it has none.
    for victim, code, words in (("sweep", 130, "interrupted"), ("scheduler", 1, "lost the Dask")):
        folder = tmp_path / victim
        arguments = ("--episodes", 10**6, "--out", folder, "--scheduler", cluster.address)
        with running(*SWEEP, *arguments) as sweep:
            rows = wait_until(lambda folder=folder: journal_rows(folder))
            if victim == "sweep":
                sweep.send_signal(signal.SIGINT)
            else:
                cluster.scheduler.kill()
            errors = sweep.communicate(timeout=PATIENCE)[1]
        lines = [line for line in errors.splitlines() if line.strip() and "%|" not in line]
        assert sweep.returncode == code and len(lines) == 1 and words in lines[0], errors
        assert journal_rows(folder)[: len(rows)] == rows


def test_a_worker_without_the_package_or_with_other_code_is_refused(cluster, tmp_path):
    worker = cluster.add_worker(preamble=cluster.NO_PACKAGE)
    result = run("evaluate", "discrete", "--scheduler", cluster.address)
    assert result.returncode == 2 and "Traceback" not in result.stderr
    assert "cannot import this package" in result.stderr.splitlines()[-1]
    worker.kill()

    copy = shutil.copytree(ROOT / "olfactory_pursuit", tmp_path / "other" / "olfactory_pursuit")
    with (copy / "streams.py").open("a") as source:
        source.write("CHANGED = True\n")
    cluster.add_worker(source=copy.parent)
    with pytest.raises(InputError, match=r"source digest .* results could differ"):
        evaluate(world(SMALL), 10, scheduler=cluster.address)


@pytest.mark.parametrize("server", ["refuses", "is silent", "is not Dask"])
def test_an_unreachable_scheduler_is_refused_and_leaves_no_folder(server, tmp_path, monkeypatch):
    monkeypatch.setattr(dask_pool, "CONNECT_SECONDS", 0.5)

    def answer_once():
        with listener.accept()[0] as connection:
            connection.sendall(b"HTTP/1.1 400 Bad Request\r\n\r\n")

    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        if server != "refuses":
            listener.listen()
        if server == "is not Dask":
            threading.Thread(target=answer_once, daemon=True).start()
        address = f"127.0.0.1:{listener.getsockname()[1]}"
        with pytest.raises(InputError, match=address), Workers(scheduler=address) as workers:
            run_sweep(tmp_path / "out", world(SMALL), [{"seed": 1}], 5, workers)
    assert not (tmp_path / "out").exists()


def test_what_cannot_work_is_refused_before_connecting(staffed):
    arguments = ("evaluate", "discrete", "--scheduler", staffed.address)
    assert_refused(run(*arguments, command=without("distributed", "numpy")), "[cluster]")
    assert_refused(run(*arguments, "--jobs", 2, command=without("numpy")), "--jobs", "--scheduler")
    with pytest.raises(InputError, match="jobs and scheduler"):
        evaluate(world(), 1, jobs=2, scheduler=staffed.address)
