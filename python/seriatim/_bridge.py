"""The one way into the library, and what the extension module needs to build its results."""

import numbers
import os
import sys
import warnings
from collections.abc import Callable
from fractions import Fraction
from types import FrameType
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeGuard, TypeVar

from . import _native
from ._errors import (
    PrecisionError,
    ReadingWarning,
    TrustWarning,
    UndecidedError,
    exception,
    reworded,
)
from ._progress import Bar
from ._setting import CURRENT

if TYPE_CHECKING:
    from ._multivariate import MultivariateSeries
    from ._rings import Ring
    from ._series import Series

__all__ = ["PrecisionError", "exception"]

_T = TypeVar("_T")

# A fork waits so many milliseconds for the other threads to pause. They nearly always take a few.
_FORK_PATIENCE = 5000

if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=lambda: _native.before_fork(_FORK_PATIENCE),
        after_in_parent=_native.after_fork_in_parent,
        after_in_child=_native.after_fork_in_child,
    )


class _Tracking:
    """Once a value has come from Sage, `inherit` gives each result the origins of the arguments."""

    inherit: Callable[[object, tuple[object, ...]], object] | None = None


TRACKING = _Tracking()


def call(operation: str, *arguments: object) -> Any:
    """Do an operation of `seriatim::command::bindings`, under the current budget and limits."""
    choices, setting = CURRENT.get()
    try:
        result, (notes, trusted) = _native.call(operation, arguments, setting)
    finally:
        if isinstance(choices.progress, Bar):
            choices.progress.clear()
    for note in notes:
        warn(reworded(note))
    for note in dict.fromkeys(trusted):
        warn(note, TrustWarning)
    if TRACKING.inherit is None or type(result) is int:
        return result
    return TRACKING.inherit(result, arguments)


def warn(message: str, category: type[Warning] = ReadingWarning) -> None:
    warnings.warn(message, category, stacklevel=_level_of_caller())


def _level_of_caller() -> int:
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    return level


def decided(result: _T, doubt: UndecidedError | None) -> _T:
    """The result, unless it is only a part of the answer."""
    if doubt is None:
        return result
    doubt.partial = result
    raise doubt


class Immutable:
    """What the library has made. A copy in the same process is the value itself."""

    __slots__ = ("__weakref__",)
    # It is set by `_pickling`, which is built on these classes.
    _reduce: ClassVar[Callable[[Any], tuple[Any, ...]]]

    def __init__(self, *arguments: object, **options: object) -> None:
        raise TypeError(
            f"a {type(self).__name__} is not made directly; start from series, ring or Qp"
        )

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Immutable._reduce(self)


class Reduced:
    """In a pickle, it stands for the result of a call."""

    def __init__(self, function: Callable[..., object], *arguments: object) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self._call


class Wrapper(Immutable):
    """A ring, an element or a series. Each subclass says which kind of handle it stands for."""

    __slots__ = ("_handle", "_origins")
    _handle: _native.Handle
    # The parents in Sage that it came from; see `_origins`.
    _origins: tuple[Any, ...]
    _CLASSES: ClassVar[dict[str, type["Wrapper"]]] = {}

    def __init_subclass__(cls, *, kind: str | None = None) -> None:
        if kind:
            Wrapper._CLASSES[kind] = cls


def wrap(kind: str, handle: _native.Handle) -> Wrapper:
    wrapper = object.__new__(Wrapper._CLASSES[kind])
    wrapper._handle, wrapper._origins = handle, ()
    return wrapper


def is_ring(value: object) -> TypeGuard["Ring"]:
    """`isinstance`, for the modules that the methods of `Ring` are built on."""
    return isinstance(value, Wrapper._CLASSES["Ring"])


def is_series(value: object) -> TypeGuard["Series"]:
    """`isinstance`, for the modules that the methods of `Series` are built on."""
    return isinstance(value, Wrapper._CLASSES["Series"])


def is_multivariate(value: object) -> TypeGuard["MultivariateSeries"]:
    """The same for `MultivariateSeries`."""
    return isinstance(value, Wrapper._CLASSES["Multivariate"])


class Result(Immutable):
    """An answer with named parts."""

    __slots__ = ("_record",)
    _record: dict[str, Any]
    # Saved files hold these names, and those in the records.
    _CLASSES: ClassVar[dict[str, type["Result"]]] = {}

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        Result._CLASSES.setdefault(cls.__name__, cls)

    @classmethod
    def _of(cls, record: dict[str, Any]) -> Self:
        result = object.__new__(cls)
        result._record = record
        return result

    @classmethod
    def _decided(cls, record: dict[str, Any]) -> Self:
        return decided(cls._of(record), record["doubt"])

    def _deferred(self, name: str, *arguments: object) -> Any:
        return call("apply", self._record[name], *arguments)


class _Coprime:
    """A rational number that `Fraction` takes as it is, without a gcd in quadratic time."""

    __slots__ = ("denominator", "numerator")

    def __init__(self, numerator: int, denominator: int) -> None:
        self.numerator, self.denominator = numerator, denominator


numbers.Rational.register(_Coprime)


def coprime(numerator: int, denominator: int) -> Fraction:
    """The fraction with these parts, of which the second is positive and prime to the first."""
    parts: Any = _Coprime(numerator, denominator)
    return Fraction(parts)
