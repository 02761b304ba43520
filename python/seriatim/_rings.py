"""Rings of coefficients, their completions, and exact elements."""

from __future__ import annotations

import builtins
import re
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias, Unpack

from ._arithmetic import Arithmetic
from ._bridge import Result, Wrapper, call
from ._callbacks import Rule, defining
from ._display import Displayed, Shown, shown
from ._errors import DomainError, NotDivisibleError, RingMismatchError
from ._foreign import as_rule, converter, is_text, scalar, unpacked
from ._origins import moved_to
from ._sources import series
from ._text import Reading, Writer, monomial

if TYPE_CHECKING:
    from ._padic import Padic


class Ring(Displayed, Wrapper, kind="Ring"):
    """A ring of coefficients, from `ring`. Calling it makes an element.

    An element of Z or Z/m is an `int`, and one of Q a `Fraction`. One of Z[1/N] is either, and any
    other is an `Element`.

    >>> ring("Z/7")(Fraction(1, 2)), ring("Z[i]")("(1 + i)^2"), ring("Q[t]")([1, 0, 3])
    (4, 2*i, 1 + 3*t^2)
    """

    __slots__ = ()

    def _built(self) -> dict[str, Any]:
        return call("structure", self)["built"]

    def _names(self) -> list[str]:
        """The names of the generators, the last first."""
        built = self._built()
        own = [built["generator"]] if "generator" in built else built.get("generators", [])[::-1]
        return own + (built["base"]._names() if "base" in built else [])

    def _shown(self) -> Shown:
        name = call("structure", self)["name"]
        latex = re.sub(r"\^(\d+)", r"^{\1}", name).replace("*", " ")
        latex = re.sub(r"^GF\((\d+)\)", r"F_\1", latex)
        latex = re.sub(r"^([FQZ])", r"\\mathbb{\1}", re.sub(r"_(\d+)", r"_{\1}", latex))
        return Shown(name, latex.replace(" completed at ", r"\text{ completed at }"))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ring) and call("same_ring", self, other)

    def __hash__(self) -> int:
        return hash(self.characteristic())

    def __call__(self, value: object, **reading: Unpack[Reading]) -> Any:
        """An element from a number, a text, a list of coordinates, or one of another ring."""
        if is_text(value):
            writer = Writer()
            text, options = writer.write(value), writer.options(reading)
            return call("read_number", text, {**options, "over": writer.ring(self)})
        if reading:
            raise TypeError(f"{next(iter(reading))} is an option for text only")
        if type(value) is int:
            return call("element", self, value)
        value = unpacked(value)
        given = [scalar(c) for c in value] if isinstance(value, list | tuple) else scalar(value)
        return moved_to(call("element", self, given), self)

    def characteristic(self) -> int:
        """The characteristic."""
        return call("structure", self)["characteristic"]

    def gen(self) -> Any:
        """The generator that was adjoined last, such as the t of Q[t]."""
        return self(self._names()[0] if self._built()["kind"] == "laurent" else [0, 1])

    def extension(self, modulus: object) -> Ring:
        """Z, a number field or a finite field, with a root of an irreducible polynomial.

        The root is named as the variable of the polynomial is, or w if that is x.

        >>> ring("GF(2)").extension("b^2 + b + 1").gen() ** 3
        1
        """
        return self._adjoin_root(modulus)

    def _adjoin_root(self, modulus: object) -> Any:
        polynomial = series(modulus, self)
        if polynomial._ask("layout")["center"]:
            raise DomainError("a modulus is a polynomial at 0, and not at another center")
        return call("extension", self, polynomial)

    def completion(self, prime: object) -> Completion:
        """The completion at a prime element, with its fractions.

        >>> ring("Q[t]").completion("t")("1/(1 - t)").format(3)
        '1 + t + t^2 + O(t^3)'
        """
        return call("completion", self, self(prime))

    def sage(self) -> Any:
        """The same ring in Sage. A p-adic field that did not come from there has 20 digits."""
        from . import _sage_parents

        return _sage_parents.parent(self)


class Completion(Ring, kind="Completion"):
    """Q_p, a finite extension of it, or the completion of another ring. Its elements are `Padic`.

    >>> K = Qp(7)
    >>> K("sqrt(2)").format(4)
    '3 + 7 + 2*7^2 + 6*7^3 + O(7^4)'
    >>> L = K.extension("w^2 - 7")
    >>> L.ramification_index(), L(7).valuation()
    (2, 2)
    """

    __slots__ = ()

    def __call__(
        self, value: object, precision: SupportsIndex | None = None, **reading: Unpack[Reading]
    ) -> Padic:
        """An element, which is inexact if a `precision` is given.

        >>> Qp(5)(-1, 3)
        4 + 4*5 + 4*5^2 + O(5^3)
        """
        element: Padic = super().__call__(value, **reading)
        return element if precision is None else element.add_bigoh(precision)

    def uniformizer(self) -> Padic:
        """The element of valuation 1, in whose powers digits and precisions count."""
        return self(self._built()["prime"])

    def _over_padics(self) -> dict[str, Any]:
        built = self._built()
        if built["kind"] == "completion":
            raise DomainError(f"{self} is not given as Q_p or an extension of it")
        return built

    def prime(self) -> int:
        """The p of Q_p or an extension of it."""
        return self._over_padics().get("ground", self)._built()["prime"]

    def ramification_index(self) -> int:
        """The e over Q_p."""
        return self._over_padics().get("ramification", 1)

    def residue_degree(self) -> int:
        """The f over Q_p."""
        return self._over_padics().get("residue_degree", 1)

    def extension(self, modulus: object) -> Completion:
        """This field with a root of an irreducible polynomial; see `Ring.extension`.

        Its coefficients are rational expressions in the generators so far.

        >>> Qp(3).extension("w^2 + w + 1").extension("v^3 - w").ramification_index()
        6
        """
        return self._adjoin_root(modulus)

    def base_field(self) -> Completion:
        """The field that was extended to give this one. For Q_p it is Q_p."""
        return self._over_padics().get("below", self)

    def embeddings(self, other: Completion) -> list[Embedding]:
        """All the maps over Q_p into another field. An inclusion comes first.

        >>> small, large = Qp(3).extension("w^2 + w + 1"), Qp(3).extension("z^6 + z^3 + 1")
        >>> first, second = small.embeddings(large)
        >>> (first(small.gen()) * second(small.gen())).agrees_to(1, 50)
        True
        """
        return [Embedding._of(record) for record in call("embeddings", self, other)]

    def from_digits(self, rule: Callable[[int], object]) -> Padic:
        """The sum of `rule(i)` times the i-th power of the uniformizer, for i from 0.

        >>> Qp(2).from_digits(lambda i: 1).agrees_to(-1, 100)
        True
        """
        return call("digit_rule", self, Rule.of(as_rule(rule), None))

    def recursive(self, equation: Callable[[Padic], object]) -> Padic:
        """The integral solution of y = equation(y), where that contracts from 0.

        >>> Qp(7).recursive(lambda y: 3 + 7 * y).rational_reconstruction()
        Fraction(-1, 2)
        """
        return call("fixed_point", self, defining()(lambda y: scalar(equation(y))))


class Embedding(Result):
    """A map from one p-adic field into another, from `Completion.embeddings`. It is callable."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"an embedding of {self._record['source']} in {self._record['target']}"

    def __call__(self, value: object) -> Padic:
        own, images = self._record["source"](value), self.images()
        return call("adic", own, "image", images) if images else self._record["target"](own)

    def images(self) -> list[Padic]:
        """The images of the generators, from the first up."""
        return list(self._record["images"])


class Element(Arithmetic, kind="Element"):
    """An exact element of a ring other than Z, Q and Z/m.

    >>> i = ring("Z[i]").gen()
    >>> (2 + i) * (2 - i) == 5, (1 + i).list()
    (True, [1, 1])
    """

    __slots__ = ()

    def _convert(self, other: object) -> object:
        return scalar(other) if converter(other) else self.parent()(other)

    def _write(self, writer: Writer) -> str:
        parts, built = call("parts", self), self.parent()._built()
        writer.meet(self.parent())
        if parts is None:
            return writer.write(self.parent()(self))
        if built["kind"] == "laurent":
            return writer.sum((c, monomial(built["generators"], e)) for e, c in parts)
        if built["kind"] == "fractions":
            return "({})/({})".format(*map(writer.write, parts))
        return writer.sum((c, f"{built['generator']}^{n}") for n, c in enumerate(parts))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Arithmetic) and not isinstance(other, Element):
            return NotImplemented
        try:
            difference = self.__sub__(other)
        except (NotDivisibleError, RingMismatchError):
            return False
        return NotImplemented if difference is NotImplemented else difference.is_zero()

    def __hash__(self) -> int:
        # Equal elements of different rings have the same constant term.
        parts, kind = call("parts", self), self.parent()._built()["kind"]
        if kind == "laurent":
            is_constant = len(parts) == 1 and not any(parts[0][0])
            return hash(parts[0][1] if is_constant else shown(self).text if parts else 0)
        if kind == "fractions":
            return hash(parts[0]) if parts[1] == 1 else hash(tuple(parts))
        return hash(parts[0]) if len(parts) == 1 else hash(shown(self).text if parts else 0)

    def __bool__(self) -> bool:
        return not self.is_zero()

    def is_zero(self) -> bool:
        """Whether it is zero."""
        return call("is_zero", self)

    def parent(self) -> Ring:
        """The ring that it lies in."""
        return call("common_ring", self)

    def list(self) -> builtins.list[Exact]:
        """The coefficients on the powers of the ring's generator, without trailing zeros."""
        if self.parent()._built()["kind"] == "fractions":
            raise DomainError("a rational function has a numerator and a denominator, and no list")
        if self.parent()._built()["kind"] == "laurent":
            raise DomainError("a Laurent polynomial has terms, and no list")
        return call("parts", self)

    def terms(self) -> builtins.list[tuple[tuple[int, ...], Exact]]:
        """The exponents and coefficients of a Laurent polynomial.

        >>> ring("Z[u, 1/u, v, 1/v]")("3*u/v + 1").terms()
        [((0, 0), 1), ((1, -1), 3)]
        """
        if self.parent()._built()["kind"] != "laurent":
            raise DomainError(f"an element of {self.parent()} is no Laurent polynomial; use list")
        return [(tuple(exponents), c) for exponents, c in call("parts", self)]

    def numerator(self) -> Element:
        """The numerator of a rational function. Any other element is its own."""
        return call("parts", self)[0] if self.parent()._built()["kind"] == "fractions" else self

    def denominator(self) -> Exact:
        """The denominator of a rational function. That of any other element is 1."""
        return call("parts", self)[1] if self.parent()._built()["kind"] == "fractions" else 1

    def sage(self) -> Any:
        """The same element in Sage."""
        from . import _sage_parents

        return _sage_parents.exact(self, self.parent().sage())

    def sympy(self) -> Any:
        """The same in SymPy, with a symbol for each generator but a square root of -1."""
        from . import _to_sympy

        return _to_sympy.element(self)

    _sympy_ = sympy


Exact: TypeAlias = int | Fraction | Element
