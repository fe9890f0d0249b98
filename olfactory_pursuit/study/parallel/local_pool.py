"""Plays batches on this machine."""

import contextlib
import multiprocessing
import os
import signal
import sys
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess

from ...errors import PursuitError
from ...processes import die_with_parent
from ...settings import DECLARED, Settings
from ...settings.kinds import Choice
from ...settings.policy_names import PolicyName
from .batches import Batch, Order, Played, Pool, play

BATCH_SECONDS = 0.1
_STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM}
_KILLED = "a worker was killed; if memory ran out, use fewer jobs"


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


@contextlib.contextmanager
def local_pool(jobs: int, orders: Sequence[Order]) -> Iterator[Pool]:
    jobs = min(jobs, sum(len(episodes) for order in orders for episodes in order.episodes))
    if jobs <= 1:
        yield _ThisProcess()
        return
    _compile_kernels([order.settings for order in orders if any(order.episodes)])
    with contextlib.closing(_Processes()) as pool:
        for _ in range(jobs):
            pool.add_worker()
        yield pool


def _compile_kernels(worlds: Sequence[Settings]) -> None:
    """Do it once for all the workers. Which kernels a world needs depends on its choices."""
    choices = [key for key, each in DECLARED.items() if isinstance(each.kind, Choice | PolicyName)]
    examples: dict[tuple[object, ...], Settings] = {}
    for settings in worlds:
        examples.setdefault(tuple(map(settings.to_dict().get, choices)), settings)
    # The first comes last, for the workers to inherit its tables.
    for settings in reversed(examples.values()):
        play(settings, range(0))


class _ThisProcess:
    batch_seconds = BATCH_SECONDS

    def __init__(self) -> None:
        self._waiting: deque[Batch] = deque()

    def threads(self) -> Mapping[str, int]:
        return {"this process": 1}

    def submit(self, batch: Batch) -> None:
        self._waiting.append(batch)

    def collect(self) -> list[Played]:
        batch = self._waiting.popleft()
        return [(batch, play(batch.settings, batch.episodes))]


class _Processes:
    """The standard pools cannot send a task to a chosen worker, nor stop one that is running."""

    batch_seconds = BATCH_SECONDS

    def __init__(self) -> None:
        self._processes: list[BaseProcess] = []
        self._pipes: dict[str, Connection] = {}

    def add_worker(self) -> None:
        # Forked workers start at once, and share the parent's tables and compiled kernels.
        if sys.platform == "linux":
            new_process = multiprocessing.get_context("fork").Process
        else:
            new_process = multiprocessing.get_context("spawn").Process
        # Signals wait until the child has its own handlers, and the parent knows whom to kill.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)
        try:
            ours, theirs = multiprocessing.Pipe()
            with theirs:
                process = new_process(target=_serve, args=(theirs, os.getpid()), daemon=True)
                process.start()
            self._processes.append(process)
            self._pipes[process.name] = ours
        except OSError as error:
            raise PursuitError(
                f"cannot start a worker ({error.strerror}); use fewer jobs"
            ) from None
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def threads(self) -> Mapping[str, int]:
        return dict.fromkeys(self._pipes, 1)

    def submit(self, batch: Batch) -> None:
        try:
            self._pipes[batch.worker].send(batch)
        except OSError:
            raise PursuitError(_KILLED) from None

    def collect(self) -> list[Played]:
        ready = wait(self._pipes.values())
        try:
            answers = [pipe.recv() for pipe in self._pipes.values() if pipe in ready]
        except (EOFError, OSError):
            raise PursuitError(_KILLED) from None
        for answer in answers:
            if isinstance(answer, Exception):
                raise answer
        return answers

    def close(self) -> None:
        for process in self._processes:
            process.kill()
        for process in self._processes:
            process.join()
        for pipe in self._pipes.values():
            pipe.close()


def _serve(pipe: Connection, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent answers Ctrl-C.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)
    die_with_parent()
    with contextlib.suppress(EOFError, OSError):
        while os.getppid() == parent:  # It may have died before it was watched.
            batch = pipe.recv()
            answer: Played | Exception
            try:
                answer = batch, play(batch.settings, batch.episodes)
            except Exception as error:
                answer = error
            pipe.send(answer)
