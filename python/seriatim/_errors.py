"""The exceptions, which keep "wrong" apart from "not known"."""

import copy
import pickle
import re
from typing import Any, Self


class Error(Exception):
    """Why an operation gave no answer. The value is not spoiled, and can be read again."""


class InputError(Error, ValueError):
    """The input is wrong, outside the domain, or over a limit: status 2 of the command line."""


class ParseError(InputError):
    """Text that cannot be read. `position` is its line and column, each from 1, if known.

    >>> try:
    ...     series("1 + * x")
    ... except ParseError as error:
    ...     error.position
    (1, 5)
    """

    position: tuple[int, int] | None = None


class DomainError(InputError):
    """An argument outside the domain of the operation."""


class NotDivisibleError(InputError, ArithmeticError):
    """A division that is not exact in the ring."""


class DivisionByZeroError(DomainError, ZeroDivisionError):
    """A divisor that is proved to be zero."""


class RingMismatchError(InputError, TypeError):
    """Operands whose rings or variables do not go together."""


class CircularError(InputError):
    """A definition that needs the very coefficient or digit that it defines."""


class LimitError(InputError):
    """Input or a result over a limit; see `limits`."""


class UndecidedError(Error):
    """Nothing is wrong, but the answer is not known: status 3 of the command line.

    `partial` is the part of a factorization, a list of roots or a report that is decided.

    >>> try:
    ...     series("1 + x + O(x^2)")[2]
    ... except UndecidedError as error:
    ...     type(error).__name__
    'PrecisionError'
    """

    partial: Any = None

    def __copy__(self) -> Self:
        twin = type(self)(*self.args)
        vars(twin).update(vars(self))
        return twin

    def __deepcopy__(self, memo: dict[int, object]) -> Self:
        twin = memo[id(self)] = type(self)(*self.args)
        vars(twin).update(copy.deepcopy(vars(self), memo))
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        state = dict(vars(self))
        try:
            pickle.dumps(self.partial)
        except Exception as fault:
            # The exception must reach another process, even if a callback cannot.
            note = f"its partial result is left out, as that cannot be pickled: {fault}"
            state |= {"partial": None, "__notes__": [*state.get("__notes__", ()), note]}
        return type(self), self.args, state


class DivergenceError(DomainError, UndecidedError):
    """A series at a point where it diverges, or where its terms refute every bound at hand.

    It is an `UndecidedError` too, so that one handler serves whenever `f(a)` lacks a bound.
    """


class PrecisionError(UndecidedError):
    """The answer depends on what an O() term leaves unknown."""


class BudgetError(UndecidedError):
    """An open-ended search used up its `budget`."""


class TimeLimitError(UndecidedError):
    """The `timeout` of a `budget` was reached."""


class ReadingWarning(UserWarning):
    """Text has two readings, or a choice was made for it. The message says which was taken."""


class TrustWarning(UserWarning):
    """A result rests on something that is neither proved nor asserted. Its `trusted` lists that."""


_CLASSES: dict[str, type[Error]] = {
    "Syntax": ParseError,
    "Domain": DomainError,
    "NotDivisible": NotDivisibleError,
    "ZeroDivision": DivisionByZeroError,
    "RingMismatch": RingMismatchError,
    "Circular": CircularError,
    "Limit": LimitError,
    "Precision": PrecisionError,
    "Budget": BudgetError,
    "Cancelled": TimeLimitError,
    "Undecided": UndecidedError,
}

_OPTION = re.compile(r"(?<![\w-])--([a-z]{2,}(?:-[a-z]+)*)(?: (-?\d+)\b)?")
# A command goes on under an assumption, where a function raises.
_ASSUMPTION = re.compile(r"the result assumes [^,]*, and ")


def _keyword(option: re.Match[str]) -> str:
    name = option[1].replace("-", "_")
    return f"`{name}={option[2]}`" if option[2] else f"`{name}`"


def reworded(message: str) -> str:
    """A message of the library, with each option of the command line as a keyword."""
    return _OPTION.sub(_keyword, _ASSUMPTION.sub("", message))


def exception(kind: str, message: str, position: tuple[int, int] | None) -> Error:
    error = _CLASSES.get(kind, Error)(reworded(message))
    if isinstance(error, ParseError):
        error.position = position
    return error
