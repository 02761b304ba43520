"""One long series, spread over the workers of an executor. This module only schedules."""

import operator
import queue
import time
import uuid
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future
from contextlib import closing
from typing import Any, SupportsIndex

from ._bridge import call, is_series
from ._errors import TimeLimitError
from ._progress import Bar
from ._series import Series
from ._setting import CURRENT, budget

# The seconds between two looks at the clock, and two reports of progress.
_INTERVAL = 0.1

# The jobs of this process that have ended, while tasks of theirs still run on its threads.
_ABANDONED: set[str] = set()


class _Residues:
    """Dask names a task by a hash of its arguments. These are too long for that."""

    def __init__(self, parts: Iterable[bytes]) -> None:
        self.parts = [part for part in parts if part]

    def __dask_tokenize__(self) -> int:
        return len(self.parts)


def _task(job: str, timeout: float | None, operation: str, *arguments: object) -> Any:
    """What a worker runs. The name of the job also keeps an executor from reusing a result."""

    def stop_if_abandoned(*_: object) -> None:
        if job in _ABANDONED:
            raise TimeLimitError("the work was cancelled")

    with budget(timeout=timeout, progress=stop_if_abandoned):
        return call(operation, *(a.parts if isinstance(a, _Residues) else a for a in arguments))


def _abandon(job: str, futures: Iterable[Future[Any]]) -> None:
    """Cancel the tasks that wait, and stop those that run in this process."""
    running = {future for future in futures if not future.cancel()}

    def forget(future: Future[Any]) -> None:
        running.discard(future)
        if not running:
            _ABANDONED.discard(job)

    for future in list(running):
        _ABANDONED.add(job)
        future.add_done_callback(forget)


def _results(
    executor: Executor, name: str, total: int, task: Callable[[int], tuple[Any, ...]]
) -> Generator[tuple[int, Any], None, None]:
    """Submit so many tasks, and give each number with its result as that comes."""
    job, choices = uuid.uuid4().hex, CURRENT.get()[0]
    pending: dict[Future[Any], int] = {}
    finished: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()

    def time_left() -> float | None:
        left = None if choices.deadline is None else choices.deadline - time.monotonic()
        if left is not None and left <= 0:
            raise TimeLimitError("undecided: the time limit was reached")
        return left

    try:
        for number in range(total):
            future = executor.submit(_task, job, time_left(), *task(number))
            pending[future] = number
            future.add_done_callback(finished.put)
        next_report = 0.0
        while pending:
            time_left()
            if choices.progress and time.monotonic() >= next_report:
                choices.progress(name, total - len(pending), total)
                next_report = time.monotonic() + _INTERVAL
            try:
                future = finished.get(timeout=_INTERVAL)
            except queue.Empty:
                continue
            yield pending.pop(future), future.result()
    finally:
        _abandon(job, pending)
        if isinstance(choices.progress, Bar):
            choices.progress.clear()


def _as_executor(executor: Any) -> Any:
    # A client of Dask has futures of its own.
    if hasattr(executor, "get_executor"):
        return executor.get_executor()
    if not hasattr(executor, "submit"):
        raise TypeError(f"an executor is expected, and not {type(executor).__name__}")
    return executor


def over_primes(
    f: Series, n: SupportsIndex, executor: Any, *, bits: SupportsIndex | None = None
) -> list[Any]:
    """`f[:n]` for a series over Z or Q, computed modulo many primes by the workers of an executor.

    That is any executor of `concurrent.futures`, or a client of Dask. The number of primes comes
    from a proved bound on the size of the terms, and `f` then keeps them. If no bound is proved,
    `bits` asserts one: no numerator or denominator has more bits. One more prime checks that.

    >>> from concurrent.futures import ThreadPoolExecutor
    >>> with ThreadPoolExecutor(2) as pool:
    ...     over_primes(series("1/eta(x)", "Z"), 1001, pool)[1000]
    24061467864032622473692149727991
    """
    if not is_series(f):
        raise TypeError(f"a series is expected, and not {type(f).__name__}")
    executor, end = _as_executor(executor), operator.index(n)
    size = None if bits is None else operator.index(bits)
    plan = call("plan_primes", f, f._ask("first_exponent"), end, size)
    if plan is None:
        return f[:end]

    # For each stretch of terms, its residues from each group of primes.
    residues = {stretch: [b""] * plan["groups"] for stretch in range(plan["stretches"])}

    def reducing(group: int) -> tuple[object, ...]:
        return "residues", plan["circuit"], plan["layout"], group

    def rebuilding(stretch: int) -> tuple[object, ...]:
        return "rebuild", plan["layout"], stretch, _Residues(residues.pop(stretch))

    with closing(_results(executor, "computing modulo primes", plan["groups"], reducing)) as found:
        for group, parts in found:
            for stretch, part in enumerate(parts):
                residues[stretch][group] = part
    with closing(_results(executor, "rebuilding terms", plan["stretches"], rebuilding)) as found:
        for stretch, terms in found:
            # A call would wipe the bar.
            with budget(progress=False):
                call("apply", plan["take"], [stretch, terms])
    return call("apply", plan["finish"])
