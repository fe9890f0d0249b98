"""Where episodes are played: on local processes, or on a Dask cluster."""

import contextlib
import importlib.util
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ...errors import InputError
from ...settings.options import JOBS, scheduler_address

if TYPE_CHECKING:
    from distributed import Client

    from .batches import Order, Played, Pool


_DASK = ("dask", "distributed")


class Workers:
    """Make one in a `with`, and use it for any number of runs, one after the other.

    Making it only checks the arguments. It connects to a scheduler when there is work, and stays
    connected. Local processes, one per core unless `jobs` is given, last for one run.
    """

    def __init__(self, jobs: int | None = None, scheduler: str | None = None) -> None:
        if jobs is not None and scheduler is not None:
            raise InputError(
                "jobs and scheduler exclude each other, since Dask uses all its workers; give one"
            )
        self._jobs = None if jobs is None else JOBS.check("jobs", jobs)
        self._address = None if scheduler is None else scheduler_address("scheduler", scheduler)
        if scheduler is not None and not all(map(importlib.util.find_spec, _DASK)):
            raise InputError(
                "a scheduler needs Dask; run `pip install '.[cluster]'` in the checkout"
            )
        self._client: Client | None = None
        self._connection = contextlib.ExitStack()

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_: object) -> None:
        self._client = None
        self._connection.close()

    @contextlib.contextmanager
    def playing(self, orders: Sequence["Order"]) -> Iterator[Iterator["Played"]]:
        """Yields the batches as they end, in any order. Leaving the `with` stops the work."""
        from .dispatch import Dispatcher

        with self._pool(orders) as pool:
            yield iter(Dispatcher(pool, orders))

    def _pool(self, orders: Sequence["Order"]) -> contextlib.AbstractContextManager["Pool"]:
        if self._address is None:
            from .local_pool import local_pool, usable_cores

            return local_pool(self._jobs or usable_cores(), orders)

        from .dask_pool import DaskPool, connected

        if self._client is None:
            self._client = self._connection.enter_context(connected(self._address))
        return contextlib.closing(DaskPool(self._client, self._address))
