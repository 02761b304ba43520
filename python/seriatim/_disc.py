"""A series on a closed disc."""

from ._display import Displayed, Shown, shown, table
from ._local import Prepared
from ._polygons import Drawn


class Disc(Displayed, Prepared, Drawn):
    """f = U P on a closed disc, for a monic polynomial P and a series U with no zero there.

    P, U and a division are in x less the center. Factors and roots are in x.

    >>> found = disc("6^x + 11^x - 17", 5, radius=0)
    >>> found.count(), [root.residue(20) for root, _ in found.roots()]
    (1, [1])
    """

    __slots__ = ()

    def _shown(self) -> Shown:
        count = str(self.count())
        rows = [("count", Shown(count, count)), ("P", shown(self.polynomial()))]
        return table([(Shown(name, rf"\text{{{name}}}"), value) for name, value in rows])

    def count(self) -> int:
        """Strassman's count: the zeros in the disc over an algebraic closure, with multiplicity."""
        return self._record["count"]
