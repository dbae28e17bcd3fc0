"""Calls in worker processes that stay for many calls. A crash or a hang costs only the call that met it."""

import faulthandler
import multiprocessing
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

Answer = TypeVar("Answer")


def in_workers(
    function: Callable[[int], Answer], seeds: Iterable[int], workers: int, seconds: float
) -> Iterator[tuple[int, Answer | None]]:
    """Each seed with its answer, as they end. None if the process died, or was ended after so many seconds."""
    waiting = iter(seeds)
    # A pool breaks as a whole, so each worker is a pool of its own.
    idle = [_new_worker() for _ in range(workers)]
    running: dict[Future[Answer], tuple[int, ProcessPoolExecutor]] = {}
    try:
        while True:
            while idle and (seed := next(waiting, None)) is not None:
                worker = idle.pop()
                running[worker.submit(_watched, function, seed, seconds)] = seed, worker
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                seed, worker = running.pop(future)
                died = isinstance(future.exception(), BrokenProcessPool)
                idle.append(_new_worker() if died else worker)
                yield seed, None if died else future.result()
    finally:
        for worker in [*idle, *(worker for _, worker in running.values())]:
            worker.shutdown()


def _new_worker() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=faulthandler.enable)


def _watched(function: Callable[[int], Answer], seed: int, seconds: float) -> Answer:
    """The watchdog needs no interpreter lock, so it ends native code too. It prints where each thread was."""
    faulthandler.dump_traceback_later(seconds, exit=True)
    try:
        return function(seed)
    finally:
        faulthandler.cancel_dump_traceback_later()
