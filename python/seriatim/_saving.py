"""Files of values. They hold no code, and loading one runs none."""

import os
from typing import Any, TypeAlias

from . import _native
from ._bridge import call
from ._errors import DomainError
from ._outline import Outline, filled

Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]


def save(value: object, path: Path) -> None:
    """Write a value with all that it has computed, for `load`. A crash leaves the old file whole.

    It may be any value, result or exception of this package, or lists, tuples, sets and dicts of
    those and of numbers and text. Values that are saved together share their parts. A callback
    is refused: it goes through `pickle` only, as do the parents of Sage.

    >>> import os, tempfile
    >>> catalan = series("C(x) = 1 + x*C(x)^2", "Z")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save({"C": catalan, "first": catalan[:5]}, os.path.join(folder, "catalan"))
    ...     loaded = load(os.path.join(folder, "catalan"))
    >>> loaded["first"], loaded["C"][10]
    ([1, 1, 2, 5, 14], 16796)
    """
    name, outline = os.fsdecode(path), Outline(value)
    saved, callbacks = call("apply", call("writer"), [outline.lists, outline.values], False, False)
    if callbacks:
        raise DomainError(
            f"the value rests on {callbacks[0].description()}, and a file holds no code; use "
            "pickle, or save what is known: f.truncate(n).add_bigoh(n) of a series with exact "
            "terms, and a.parent()(a.residue(k), k) of a p-adic number or coefficient"
        )
    _native.replace_file(name, saved)


def load(path: Path) -> Any:
    """What `save` wrote. A lazy value is still lazy, and goes on from the terms that it had.

    A file that is damaged, cut short or of a later version raises `InputError`.
    """
    with open(os.fspath(path), "rb") as file:
        saved = file.read()
    return filled(*call("apply", call("reader"), saved, []))
