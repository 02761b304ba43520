"""Python's containers and results as nested lists, which the library can save.

Each list starts with a word for what it stands for. The rings, elements and lazy values stand
apart, and the lists refer to them by their places. Saved files hold all this, so it must stay
readable.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import chain
from typing import Any

from . import _errors, _native
from ._bridge import Result, Wrapper
from ._errors import DomainError, Error, LimitError
from ._foreign import rational

# The library has room for a few more.
_DEEPEST = 90

_PLAIN = {type(None), bool, int, Fraction, str, bytes}
_ROWS: dict[str, Callable[[Iterable[Any]], object]] = {
    "list": list,
    "tuple": tuple,
    "set": set,
    "frozenset": frozenset,
}


class Outline:
    """Something to be saved, as its `lists` and its `values`."""

    def __init__(self, thing: object) -> None:
        self.values: list[Wrapper | _native.Handle] = []
        self._places: dict[int, int] = {}
        self.lists = self._of(thing, 0)

    def _row(self, word: str, entries: Iterable[object], depth: int) -> list[object]:
        if depth > _DEEPEST:
            raise LimitError(f"a container holds itself, or lies in more than {_DEEPEST} others")
        return [word, *(e if type(e) in _PLAIN else self._of(e, depth + 1) for e in entries)]

    def _of(self, thing: Any, depth: int) -> object:
        kind = type(thing)
        if kind in _PLAIN:
            return thing
        if isinstance(thing, Wrapper | _native.Handle):
            if self._places.setdefault(id(thing), len(self.values)) == len(self.values):
                self.values.append(thing)
            return ["value", self._places[id(thing)]]
        if kind in _ROWS.values():
            return self._row(kind.__name__, thing, depth)
        if kind is dict:
            return self._row("dict", chain.from_iterable(thing.items()), depth)
        if isinstance(thing, float):
            return ["float", thing.hex()]
        if isinstance(thing, Result):
            # The doubt has been raised, and holds the result.
            record = {name: part for name, part in thing._record.items() if name != "doubt"}
            return self._row("result", [kind.__name__, record], depth)
        if isinstance(thing, Error) and getattr(_errors, kind.__name__, None) is kind:
            return self._row("error", [kind.__name__, thing.args, vars(thing)], depth)
        if (number := _number(thing)) is not None:
            return number
        raise TypeError(f"an object of type {kind.__name__} cannot be saved; pickle may take it")


def _number(thing: object) -> int | Fraction | None:
    try:
        return rational(thing)
    except TypeError:
        return None


def _error(name: str, arguments: tuple[object, ...], state: dict[str, object]) -> Error:
    kind = getattr(_errors, name, None)
    if not (isinstance(kind, type) and issubclass(kind, Error)):
        raise ValueError(f"{name} is no exception of this version")
    error = kind(*arguments)
    vars(error).update(state)
    return error


def _filled(lists: Any, values: list[object]) -> Any:
    if type(lists) is not list:
        return lists
    word, *entries = (_filled(e, values) if type(e) is list else e for e in lists)
    if word in _ROWS:
        return _ROWS[word](entries)
    match word, *entries:
        case "value", int(place):
            return values[place]
        case "dict", *_:
            return dict(zip(entries[::2], entries[1::2], strict=True))
        case "float", str(digits):
            return float.fromhex(digits)
        case "result", str(name), dict(record) if name in Result._CLASSES:
            return Result._CLASSES[name]._of(record)
        case "error", str(name), tuple(arguments), dict(state):
            return _error(name, arguments, state)
    raise ValueError(f"this version does not know its {word}")


def filled(lists: object, values: list[object]) -> Any:
    """What an `Outline` was made from."""
    try:
        return _filled(lists, values)
    except (LookupError, OverflowError, TypeError, ValueError) as fault:
        raise DomainError(f"the saved value cannot be read: {fault}") from None
