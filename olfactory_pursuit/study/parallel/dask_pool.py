"""Plays batches on the workers of a Dask scheduler."""

import asyncio
import concurrent.futures
import contextlib
import importlib
import itertools
import logging
import operator
import pickle
import threading
import time
import uuid
import warnings
from collections.abc import Awaitable, Callable, Iterator, Mapping
from typing import Any

from distributed import Client, KilledWorker
from distributed.versions import VersionMismatchWarning

from ...errors import InputError, PursuitError
from . import dask_task
from .batches import Batch, Played

CONNECT_SECONDS = 8.0
SILENCE_SECONDS = 60.0
POLL_SECONDS = 0.5
NO_WORKERS_NOTE_SECONDS = 2.0

_Answer = concurrent.futures.Future[Any]
_log = logging.getLogger(__name__)


@contextlib.contextmanager
def connected(address: str) -> Iterator[Client]:
    with _quiet():
        client = _connect(address)
        try:
            yield client
        finally:
            with contextlib.suppress(Exception):  # The scheduler may be gone.
                client.close(timeout=2)


@contextlib.contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs a traceback for each failure that is reported here in a line."""
    loggers = [logging.getLogger(name) for name in ("distributed", "tornado", "asyncio")]
    before = [(logger.handlers, logger.propagate) for logger in loggers]
    for logger in loggers:
        logger.handlers, logger.propagate = [logging.NullHandler()], False
    try:
        with warnings.catch_warnings():
            # Each worker checks the versions that matter.
            warnings.simplefilter("ignore", VersionMismatchWarning)
            yield
    finally:
        for logger, (handlers, propagate) in zip(loggers, before, strict=True):
            logger.handlers, logger.propagate = handlers, propagate


def _connect(address: str) -> Client:
    attempt: concurrent.futures.Future[Client] = concurrent.futures.Future()

    def connect() -> None:
        try:
            attempt.set_result(Client(address, timeout=CONNECT_SECONDS, set_as_default=False))
        except Exception as error:
            attempt.set_exception(error)

    # Dask's timeout holds for each of several stages, so the whole needs one of its own.
    threading.Thread(target=connect, daemon=True).start()
    try:
        return attempt.result(CONNECT_SECONDS + 1)
    except Exception as error:  # A server of another kind can make it fail in any way.
        silent = isinstance(error, OSError | asyncio.TimeoutError | concurrent.futures.TimeoutError)
        raise InputError(
            f"cannot reach a Dask scheduler at {address}{'' if silent else f' ({error!r})'}; "
            "start one with `dask scheduler`, and give the address that it prints"
        ) from None


class DaskPool:
    def __init__(self, client: Client, address: str) -> None:
        self._client, self._address = client, address
        self._name, self._numbers = uuid.uuid4().hex, itertools.count()
        self._pending: dict[_Answer, Batch] = {}
        self._addressed: set[_Answer] = set()
        self._threads: Mapping[str, int] = {}
        self._census = self._take_census()
        self._heard = self._staffed = time.monotonic()
        self._said_empty = False

    @property
    def batch_seconds(self) -> float:
        # Each batch costs the client and the scheduler milliseconds, so keep to fifty a second.
        return max(0.4, 0.02 * sum(self._threads.values()))

    def threads(self) -> Mapping[str, int]:
        self._watch()
        return self._threads

    def submit(self, batch: Batch) -> None:
        self._addressed.add(self._send(batch, [batch.worker]))

    def _send(self, batch: Batch, workers: list[str] | None) -> _Answer:
        number = next(self._numbers)
        key = f"episodes-{self._name}{number:08x}"
        # The task is made of the standard library alone. So the scheduler need not have this
        # package, and a worker without it fails with a plain ImportError.
        call = operator.methodcaller(
            dask_task.play_for_client.__name__,
            dask_task.SOFTWARE,
            pickle.dumps(batch.settings),
            batch.episodes,
        )
        try:
            future = self._client.get(
                {key: (call, (importlib.import_module, dask_task.__name__))},
                key,
                sync=False,
                workers=workers,
                allow_other_workers=workers is not None,
                priority=-number,
            )
        except Exception as error:
            raise self._explain(error) from None
        answer = self._in_background(lambda: future)
        self._pending[answer] = batch
        return answer

    def _free_orphans(self) -> None:
        """Dask plays a dead worker's batches elsewhere, but only on workers that it had by then."""
        self._addressed &= self._pending.keys()
        for answer in list(self._addressed):
            if self._pending[answer].worker not in self._threads and answer.cancel():
                self._send(self._pending.pop(answer), None)

    def collect(self) -> list[Played]:
        # Nothing here blocks on Dask, which would wait for ever for a result that has no worker.
        awaited = [*self._pending, self._census]
        concurrent.futures.wait(awaited, POLL_SECONDS, concurrent.futures.FIRST_COMPLETED)
        ended = [answer for answer in self._pending if answer.done()]
        # What has been played is handed over before a failure is.
        played = [answer for answer in ended if not (answer.cancelled() or answer.exception())]
        return [(self._pending.pop(answer), self._result(answer)) for answer in played or ended]

    def close(self) -> None:
        """Dask drops the tasks that nobody holds a future of."""
        for future in (*self._pending, self._census):
            future.cancel()
        self._pending.clear()
        self._addressed.clear()

    def _in_background(self, start: Callable[[], Awaitable[Any]], delay: float = 0) -> _Answer:
        async def finish() -> Any:
            await asyncio.sleep(delay)
            return await start()

        if self._client.status != "running":
            raise self._lost()
        return asyncio.run_coroutine_threadsafe(finish(), self._client.loop.asyncio_loop)

    def _take_census(self, delay: float = 0) -> _Answer:
        return self._in_background(lambda: self._client.scheduler.ncores(), delay)

    def _watch(self) -> None:
        now = time.monotonic()
        if self._census.done():
            self._threads, self._heard = self._result(self._census), now
            self._census = self._take_census(POLL_SECONDS)
            self._free_orphans()
        if self._client.status != "running" or now - self._heard > SILENCE_SECONDS:
            raise self._lost()
        if self._threads:
            self._staffed, self._said_empty = now, False
        elif now - self._staffed > NO_WORKERS_NOTE_SECONDS and not self._said_empty:
            self._said_empty = True
            _log.warning(
                "the Dask scheduler has no workers, so this waits; start one with `dask worker %s`",
                self._address,
            )

    def _result(self, future: _Answer) -> Any:
        try:
            return future.result()
        except (Exception, asyncio.CancelledError) as error:
            raise self._explain(error) from None

    def _explain(self, error: BaseException) -> PursuitError:
        if isinstance(error, PursuitError):
            return error
        if isinstance(error, ImportError):
            return InputError(
                f"a Dask worker cannot import this package ({error}); "
                "install the same olfactory_pursuit on every worker, and restart them"
            )
        if isinstance(error, KilledWorker):
            return PursuitError(
                "one Dask worker after another died on the same batch; "
                "if memory ran out, give them more of it or fewer threads"
            )
        cancelled = concurrent.futures.CancelledError | asyncio.CancelledError
        if self._client.status != "running" or isinstance(error, cancelled | OSError):
            return self._lost()
        return PursuitError(f"a batch failed on a Dask worker ({error!r}); see the worker's log")

    def _lost(self) -> PursuitError:
        return PursuitError(
            f"lost the Dask scheduler at {self._address}; once it is back, run the command again"
        )
