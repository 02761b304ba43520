"""Newton polygons, which show as SVG in a notebook and as characters in a terminal."""

from collections.abc import Iterator
from fractions import Fraction

from ._bridge import Result


class Polygon(Result):
    """One Newton polygon. Heights are scaled so that the prime has value 1."""

    __slots__ = ()

    def points(self) -> list[tuple[int, int | Fraction]]:
        """The points under which it lies, less those too high to matter."""
        return [(j, height) for j, height in self._record["points"]]

    def vertices(self) -> list[tuple[int, int | Fraction]]:
        """The ends of its sides, from left to right."""
        return [(j, height) for j, height in self._record["vertices"]]

    def svg(self) -> str:
        """The picture."""
        return self._record["svg"]

    _repr_svg_ = svg

    def __repr__(self) -> str:
        return self._record["text"]


class Polygons(Result):
    """The first 24 polygons that an answer was read from.

    >>> series("4 + 2x + x^2").irreducibility().polygons()[0].vertices()
    [(0, 2), (2, 0)]
    """

    __slots__ = ()

    def __len__(self) -> int:
        return len(self._record["each"])

    def __getitem__(self, index: int) -> Polygon:
        return list(self)[index]

    def __iter__(self) -> Iterator[Polygon]:
        return map(Polygon._of, self._record["each"])

    def svg(self) -> str:
        """One picture of them all."""
        return self._record["svg"]

    _repr_svg_ = svg

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, self)) or "No Newton polygon was needed."


class Drawn(Result):
    """An answer that was read from polygons."""

    __slots__ = ()

    def polygons(self) -> Polygons:
        """The Newton polygons behind the answer."""
        return Polygons._of(self._deferred("polygons"))
