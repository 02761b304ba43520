"""Budgets and limits. Lazy values work when they are read, so both apply to a block."""

import operator
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, SupportsFloat, SupportsIndex

from . import _native
from ._progress import Bar

Progress = Callable[[str, int, int | None], object]


class _Choices(NamedTuple):
    seconds: float | None = None
    deadline: float | None = None
    limits: tuple[int | None, ...] = (None,) * 6
    progress: Progress | None = None

    def prepared(self) -> tuple["_Choices", _native.Setting]:
        left = None if self.deadline is None else self.deadline - time.monotonic()
        return self, _native.Setting(self.seconds, left, self.limits, self.progress)


_DEFAULT = _Choices().prepared()
CURRENT = ContextVar("seriatim.setting", default=_DEFAULT)


@contextmanager
def _choosing(choices: _Choices) -> Iterator[None]:
    token = CURRENT.set(choices.prepared())
    try:
        yield
    finally:
        CURRENT.reset(token)


def _duration(name: str, seconds: SupportsFloat) -> float:
    if not float(seconds) >= 0:
        raise ValueError(f"{name} must be a time of at least 0, and not {seconds}")
    return float(seconds)


@contextmanager
def budget(
    seconds: SupportsFloat | None = None,
    *,
    timeout: SupportsFloat | None = None,
    progress: bool | Progress | None = None,
) -> Iterator[None]:
    """Set how long the work in a `with` block may take, on this thread.

    `seconds` is the time for each open-ended search, 4 by default; a search may also inspect
    4,096 terms for each second. Work that is sure to end is stopped only by `timeout`, which is
    for the whole block. `progress=True` draws a bar on standard error. A function in its place is
    called ten times a second with the task, how much is done, and the total or None.

    What is left out stays as the enclosing block has it, and no timeout outlasts an outer one.

    >>> zero = series(lambda n: 0)
    >>> with budget(0.01):
    ...     zero.valuation()
    Traceback (most recent call last):
    seriatim.BudgetError: undecided: the budget ran out...
    """
    choices = CURRENT.get()[0]
    if seconds is not None:
        choices = choices._replace(seconds=_duration("seconds", seconds))
    if timeout is not None:
        deadline = time.monotonic() + _duration("timeout", timeout)
        choices = choices._replace(deadline=min(deadline, choices.deadline or deadline))
    if isinstance(progress, bool):
        choices = choices._replace(progress=Bar() if progress else None)
    elif callable(progress):
        choices = choices._replace(progress=progress)
    elif progress is not None:
        raise TypeError("progress must be True, False or a function")
    with _choosing(choices):
        yield


def _limit(limit: SupportsIndex) -> int:
    if operator.index(limit) < 0:
        raise ValueError(f"a limit cannot be negative, as {limit} is")
    return min(operator.index(limit), 2**64 - 1)


@contextmanager
def limits(
    *,
    max_degree: SupportsIndex | None = None,
    max_exponent: SupportsIndex | None = None,
    max_nesting: SupportsIndex | None = None,
    max_literal: SupportsIndex | None = None,
    max_range: SupportsIndex | None = None,
    max_size: SupportsIndex | None = None,
) -> Iterator[None]:
    """Set the limits in a `with` block. Each is the option of that name on the command line.

    >>> with limits(max_exponent=10):
    ...     series("x^11")
    Traceback (most recent call last):
    seriatim.LimitError: ...
    """
    choices = CURRENT.get()[0]
    given = (max_degree, max_exponent, max_nesting, max_literal, max_range, max_size)
    merged = (
        old if new is None else _limit(new) for old, new in zip(choices.limits, given, strict=True)
    )
    with _choosing(choices._replace(limits=tuple(merged))):
        yield


def threads() -> int:
    """How many threads the library may use: `SERIATIM_THREADS`, or else every core."""
    return _native.threads()


def set_threads(count: SupportsIndex) -> None:
    """Set how many threads the library may use; 0 means every core. No result depends on it."""
    _native.set_threads(_limit(count))
