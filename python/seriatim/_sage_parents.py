"""The parent in Sage for a ring or a series: the one that it came from, if that holds it."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from . import _load_sage  # noqa: F401

# isort: split

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ._bridge import call
from ._errors import DomainError
from ._foreign import has_class
from ._ring_names import ring
from ._rings import Completion, Element, Ring

if TYPE_CHECKING:
    from ._series import Series

# Sage's own default, for terms and for digits.
USUAL = 20
# The usual GF(p) proves p prime, which takes too long for one of more bits than this.
_PROVED_BITS = 1024


def _includes(larger: Any, other: Any) -> bool:
    if larger is other:
        return True
    # Between two embeddings of a number field, Sage's map is not the one that keeps the generator.
    return larger.has_coerce_map_from(other) and larger(other.gens()[-1]) == larger.gens()[-1]


def origin(base: Ring) -> Any:
    """The parent that the ring came from, or the one of several that includes all; or None."""
    found = [parent for parent, own in base._origins if own is not None and own == base]
    return next((p for p in found if all(_includes(p, q) for q in found)), None)


def series_origin(f: Series, *classes: str) -> Any:
    """A parent in the variable of `f` that it came from, of the first class that has one."""
    if f._ask("layout")["center"]:
        return None
    name = f.variable_name()
    own = [p for p, base in f._origins if base is None and name in p.variable_names()]
    return next((p for wanted in classes for p in own if has_class(p, wanted)), None)


def _numbers(base: Ring) -> Any:
    from sage.rings.finite_rings.finite_field_constructor import GF
    from sage.rings.finite_rings.integer_mod_ring import Zmod

    modulus = ZZ(base.characteristic())
    if "inverted" in (built := base._built()):
        return ZZ.localization(built["inverted"]) if built["inverted"] > 1 else ZZ
    if not modulus:
        return ZZ if base == ring("Z") else QQ
    if not modulus.is_pseudoprime():
        return Zmod(modulus)
    return GF(modulus) if modulus.nbits() <= _PROVED_BITS else GF(modulus, proof=False)


def _modulus(built: dict[str, Any], below: Any = None) -> Any:
    below = parent(built["base"]) if below is None else below
    return PolynomialRing(below, "x")([exact(c, below) for c in built["modulus"]])


def local_field(field: Completion, digits: int) -> Any:
    """A field with at least so many digits of relative precision."""
    from sage.rings.padics.factory import Qp

    built, own = field._built(), origin(field)
    if own is not None and own.is_capped_relative() and own.precision_cap() >= digits:
        return own.fraction_field()
    if built["kind"] == "padics":
        return Qp(ZZ(built["prime"]), max(digits, USUAL))
    if built["kind"] != "extension":
        raise DomainError(f"Sage has no counterpart of {field}; take residues")
    inner, ground = built["base"]._built(), local_field(built["below"], digits)
    modulus = _modulus(inner, ground.exact_field() if ground.absolute_degree() > 1 else None)
    try:
        return ground.extension(modulus, names=inner["generator"])
    except (NotImplementedError, ValueError) as refusal:
        message = f"Sage has no field for {field}, as the modulus is not of a kind that it takes"
        raise DomainError(f"{message}; take coordinates") from refusal


def parent(base: Ring) -> Any:
    own = origin(base)
    if own is not None:
        return own
    if isinstance(base, Completion):
        return local_field(base, USUAL)
    built = base._built()
    if built["kind"] == "numbers":
        return _numbers(base)
    if built["kind"] == "fractions":
        return parent(built["base"]).fraction_field()
    if built["kind"] == "laurent":
        from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing

        return LaurentPolynomialRing(parent(built["base"]), built["generators"])
    if built["kind"] == "polynomials":
        return PolynomialRing(parent(built["base"]), built["generator"])
    return parent(built["base"]).extension(_modulus(built), built["generator"])


def number(value: int | Fraction) -> Any:
    return ZZ(value.numerator) / ZZ(value.denominator) if value.denominator > 1 else ZZ(int(value))


def exact(value: int | Fraction | Element, target: Any) -> Any:
    """An exact value in a parent that stands for its ring."""
    if not isinstance(value, Element):
        return target(number(value))
    parts, built = call("parts", value), value.parent()._built()
    below = target.base_ring()
    if built["kind"] == "laurent":
        return target({tuple(e) if len(e) > 1 else e[0]: exact(c, below) for e, c in parts})
    if built["kind"] == "fractions":
        polynomials = target.ring().change_ring(below.fraction_field())
        return target(exact(parts[0], polynomials) / exact(parts[1], polynomials))
    if has_class(target, "MPolynomialRing_base"):
        return in_variables(value, target)
    if built["kind"] == "polynomials":
        return target([exact(c, below) for c in parts])
    # The first generator of an order is 1.
    generator = target.number_field().gen() if below is ZZ else target.gen()
    terms = (exact(c, below) * generator**n for n, c in enumerate(parts))
    return target(sum(terms, target.zero()))


def _is_built_on_variable(base: Ring, target: Any) -> bool:
    is_free = base._built()["kind"] in ("polynomials", "fractions")
    return is_free and base._names()[0] in target.variable_names()


def constants(base: Ring, target: Any) -> Ring:
    """What is left of a ring without the variables of some polynomials or fractions of Sage."""
    while _is_built_on_variable(base, target):
        base = base._built()["base"]
    return base


def at_variable(coefficients: list[Any], name: str, target: Any) -> Any:
    variable = target.gen(target.variable_names().index(name))
    terms = (in_variables(c, target) * variable**n for n, c in enumerate(coefficients))
    return sum(terms, target.zero())


def in_variables(value: int | Fraction | Element, target: Any) -> Any:
    """An exact value among polynomials or fractions in any number of variables."""
    if not isinstance(value, Element):
        return target(number(value))
    if not _is_built_on_variable(value.parent(), target):
        return target(exact(value, target.base_ring()))
    parts, built = call("parts", value), value.parent()._built()
    if built["kind"] == "fractions":
        return in_variables(parts[0], target) / in_variables(parts[1], target)
    return at_variable(parts, built["generator"], target)
