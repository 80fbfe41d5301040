"""Running a sweep's cases on a dask.distributed cluster."""

import functools
import queue
from collections.abc import Mapping
from typing import Any

from ropesim.errors import InputError
from ropesim.studies.cases import failure, run_case
from ropesim.studies.template import Template, Values
from ropesim.studies.workers import Finished
from ropesim.version import __version__

CONNECTING, PATIENCE = 10, 600  # seconds to reach the scheduler, and to wait for a worker


def on_cluster(template: Template, cases: Mapping[int, Values], address: str) -> Finished:
    """Run the cases on the workers of the scheduler at this address."""
    with _connect(address) as client:
        task = functools.partial(run_case, template, version=__version__)
        futures = client.map(task, list(cases.values()), pure=False, key="ropesim-case")
        numbers = dict(zip(futures, cases, strict=True))
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        for future in futures:
            future.add_done_callback(finished.put)
        for _ in futures:
            future = _next(finished, client)
            try:
                outcome = future.result()
            except Exception as error:  # the case killed its workers, or they lack ropesim
                outcome = failure(error)
            yield numbers[future], outcome


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A scheduler needs dask: run pip install ".[cluster]" in the project folder.'
        ) from None
    try:
        return Client(address, timeout=CONNECTING, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No scheduler answers at {address}: {error}. Give the address that `dask scheduler` "
            "prints, such as tcp://127.0.0.1:8786."
        ) from None


def _next(finished: "queue.SimpleQueue[Any]", client: Any) -> Any:
    while True:
        try:
            future = finished.get(timeout=PATIENCE)
        except queue.Empty:
            if client.status == "running" and client.nthreads():
                continue
            raise OSError("The cluster has no workers. Start some, and run again.") from None
        if future.cancelled():
            raise OSError("The cluster dropped the sweep. Run it again to resume.")
        return future
