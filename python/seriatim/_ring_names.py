"""The ring that a name stands for."""

from __future__ import annotations

import operator
import re
from typing import TYPE_CHECKING, SupportsIndex

from ._bridge import call, is_ring
from ._foreign import converter, is_sage, rational

if TYPE_CHECKING:
    from ._rings import Completion, Ring


def ring(name: object) -> Ring:
    """A ring from its name on the command line, from a name such as `Q_7`, or from Sage's.

    >>> ring("QQ[t]"), ring("GF(7)"), ring("Q_7")
    (Q[t], Z/7, Q_7)
    """
    if is_ring(name):
        return name
    if isinstance(name, str):
        local = re.fullmatch(r"\s*Q(?:_|p\()(\d+)\)?\s*", name)
        return Qp(ring("Z")(local[1])) if local else call("ring", name)
    if is_sage(name):
        from . import _from_sage

        return _from_sage.ring(name)
    raise TypeError(f"a ring or its name is expected, and not {type(name).__name__}")


def Qp(p: SupportsIndex) -> Completion:
    """The field of p-adic numbers. It has no precision, since its elements are lazy.

    >>> Qp(5)(Fraction(1, 3))[:4]
    [2, 3, 1, 3]
    """
    if converter(p) and rational(p) is None:
        raise TypeError(f"a prime is an integer, and not an object of type {type(p).__name__}")
    return call("completion", call("ring", "Z"), operator.index(p))
