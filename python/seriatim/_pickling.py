"""Values in a pickle: the bytes that `save` would write, with their callbacks and Sage parents.

Pickle asks for one value at a time. Those in one pickle must still share their nodes, or a
callback would be asked twice for each term. So each pickler has a writer, which leaves out what
it has written before, and each unpickler has a reader. Pickles name `reader` and `restored`.
"""

import operator
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias
from weakref import WeakKeyDictionary

from . import _native, _origins
from ._bridge import Immutable, call
from ._outline import Outline, filled

_Reduction: TypeAlias = tuple[Any, ...]
# By the place of a value: its origins, and the lazy series of Sage that it stands for.
_FromSage: TypeAlias = dict[int, tuple[list[tuple[Any, Any]], Any]]


def reader() -> _native.Handle:
    return call("reader")


def restored(source: _native.Handle, saved: bytes, callbacks: list[Any], sage: _FromSage) -> Any:
    lists, values = call("apply", source, saved, callbacks)
    for place, (origins, original) in sage.items():
        values[place] = _origins.restored(values[place], origins)
        if original is not None:
            values[place]._original = original
    return filled(lists, values)


class _Writer:
    """The writer of one pickler, whose memo keeps it alive. It is unpickled as a reader."""

    def __init__(self) -> None:
        self.function = call("writer")

    def __reduce__(self) -> _Reduction:
        return reader, ()


class _Mark:
    """It tells picklers apart: each asks for its reduction only when it first meets it."""

    def __init__(self) -> None:
        self.meetings = 0

    def __reduce__(self) -> _Reduction:
        self.meetings += 1
        return int, ()


class _Writers(threading.local):
    """Those of this thread with their marks, the newest mark last."""

    def __init__(self) -> None:
        self.marks: WeakKeyDictionary[_Writer, _Mark] = WeakKeyDictionary()


_WRITERS = _Writers()


class _Later:
    """Its reduction is worked out when the pickler comes to it."""

    def __init__(self, reduce: Callable[[], _Reduction]) -> None:
        self._reduce = reduce

    def __reduce__(self) -> _Reduction:
        return self._reduce()


def _after(first: object, reduce: Callable[..., _Reduction], *arguments: object) -> _Reduction:
    return operator.getitem, ((first, _Later(partial(reduce, *arguments))), 1)


def _written(writer: _Writer, outline: Outline, sage: _FromSage, is_final: bool) -> _Reduction:
    """Callbacks may hold values too. Those are read first, so they are written first."""
    contents = [outline.lists, outline.values]
    saved, callbacks = call("apply", writer.function, contents, True, is_final)
    if saved is None:
        return _after(callbacks, _written, writer, outline, sage, True)
    return restored, (writer, saved, callbacks, sage)


def _with_writer(thing: Immutable, before: dict[_Mark, int]) -> _Reduction:
    """A pickler that meets a newer mark than its own gets a new one. So of the marks that it had
    met before, the newest is its own.
    """
    marks = _WRITERS.marks
    met = [writer for writer, mark in marks.items() if before.get(mark) == mark.meetings]
    writer = met[-1] if met else _Writer()
    mark = marks.get(writer)
    if mark is None or mark is not next(reversed(before)):
        marks.pop(writer, None)
        mark = marks[writer] = _Mark()
    outline = Outline(thing)
    sage = {
        place: ([tuple(origin) for origin in origins], getattr(value, "_original", None))
        for place, value in enumerate(outline.values)
        if (origins := getattr(value, "_origins", ()))
    }
    return _after((writer, mark, sage), _written, writer, outline, sage, False)


def _reduce(thing: Immutable) -> _Reduction:
    before = {mark: mark.meetings for mark in _WRITERS.marks.values()}
    return _after(list(before), _with_writer, thing, before)


def install() -> None:
    Immutable._reduce = _reduce
