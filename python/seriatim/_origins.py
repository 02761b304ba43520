"""Where in Sage a value came from.

Sage tells apart many parents that are one ring here, by a precision, an embedding or a way of
storing terms. So each value keeps the parents of all that it was made from, and `.sage()` chooses
among them. They shape no result.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple, TypeVar

from . import _native
from ._bridge import TRACKING, Wrapper, wrap

_T = TypeVar("_T")


class Origin(NamedTuple):
    """A parent of Sage, and the ring that it stands for; None if its elements became series."""

    parent: Any
    ring: Wrapper | None


Origins = tuple[Origin, ...]


class _Deferred(Wrapper, kind="Deferred"):
    """A part of a result that is found on request."""

    __slots__ = ()


def _merged(first: Origins, second: Origins) -> Origins:
    if not first or first is second:
        return second
    known = {(id(parent), ring is None) for parent, ring in first}
    return first + tuple(new for new in second if (id(new.parent), new.ring is None) not in known)


def origins_of(values: Iterable[object]) -> Origins:
    """Those of all the values, and of the values in any list or dict among them."""
    found: Origins = ()
    for value in values:
        if isinstance(value, Wrapper):
            found = _merged(found, value._origins)
        elif type(value) is list or type(value) is tuple:
            found = _merged(found, origins_of(value))
        elif type(value) is dict:
            found = _merged(found, origins_of(value.values()))
    return found


def marked(result: Any, origins: Origins) -> Any:
    """A new result of the library, whose values now have these origins too."""
    if isinstance(result, _native.Handle):
        result = wrap("Deferred", result)
    if isinstance(result, Wrapper):
        result._origins = _merged(result._origins, origins)
    elif type(result) is dict:
        return {name: marked(value, origins) for name, value in result.items()}
    elif type(result) is list and not set(map(type, result)) <= {int}:
        return [marked(value, origins) for value in result]
    return result


def _inherit(result: object, arguments: Iterable[object]) -> object:
    origins = origins_of(arguments)
    return marked(result, origins) if origins else result


def from_parent(value: _T, parent: Any, *, is_ring: bool = False) -> _T:
    """A new ring or series, which stands for this parent or for an element of it."""
    assert isinstance(value, Wrapper)
    TRACKING.inherit = _inherit
    ring = wrap("Ring", value._handle) if is_ring else None
    return marked(value, (Origin(parent, ring),))


def restored(result: Any, origins: Iterable[tuple[Any, Wrapper | None]]) -> Any:
    """A value from a pickle, with the origins that it had."""
    TRACKING.inherit = _inherit
    return marked(result, tuple(Origin(*origin) for origin in origins))


def moved_to(result: _T, target: Wrapper) -> _T:
    """A new value in a ring that the caller named. Its parents win over others for that ring."""
    if isinstance(result, Wrapper) and target._origins:
        named = [ring for _, ring in target._origins if ring is not None]
        others = tuple(origin for origin in result._origins if origin.ring not in named)
        result._origins = _merged(target._origins, others)
    return result
