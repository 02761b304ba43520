"""A curve and its point, as text for the reader. The text shows no ring and no order of names."""

from typing import Any

from . import _ring_names
from ._bridge import call, warn
from ._errors import DomainError
from ._foreign import has_class, is_sage, is_sympy
from ._rings import Ring
from ._text import Writer


def _names(f: Any) -> tuple[list[str], list[str]]:
    """The variables of a polynomial in the order of its ring, and those of them that it has."""
    if is_sage(f) and has_class(f, "MPolynomial"):
        return list(f.parent().variable_names()), [str(name) for name in f.variables()]
    if is_sympy(f) and has_class(f, "Poly") and all(name.is_Symbol for name in f.gens):
        return [str(name) for name in f.gens], [str(name) for name in f.free_symbols]
    return [], []


def curve_text(f: object, writer: Writer, *, has_order: bool) -> str:
    """The text of a curve. `has_order` says that the answer depends on which variable is x."""
    text, (names, used) = writer.write(f), _names(f)
    if len(names) == 2 and set(used) < set(names):
        # The reader gives a variable its role by the names that it sees.
        text, used = f"{text} + 0*{names[0]}*{names[1]}", names
    if has_order and len(names) > 1 and 0 < len(used) <= 3 and set(used) <= set(names):
        roles = call("curve_names", " + ".join(used))
        if roles != names[: len(roles)]:
            warn(
                f"the coordinates are ({', '.join(roles)}), by their names, and not in the order "
                f"({', '.join(names)}) of the polynomial's ring"
            )
    return text


def _field(base: Ring) -> Ring | None:
    """The field of fractions of Z, of a number ring, or of a number field or a finite field."""
    built = base._built()
    if built["kind"] not in ("numbers", "quotient"):
        return None
    if base.characteristic():
        return base
    if built["kind"] == "numbers":
        return _ring_names.ring("Q")
    if built["base"] != _ring_names.ring("Z"):
        return base
    rationals = _ring_names.ring("Q")
    modulus = call("polynomial", rationals, built["modulus"], built["generator"])
    return call("extension", rationals, modulus)


def field_of_curve(named: object, writer: Writer) -> Ring | None:
    """The field that the caller named, or that the coefficients and coordinates came with."""
    if writer.modulus:
        writer.meet(call("modular", writer.modulus))
    base = writer.ring(None if named is None else _ring_names.ring(named))
    if base is None:
        return None
    field = _field(base)
    if field is None:
        raise DomainError(f"a curve is over Q, a number field or a finite field, and not {base}")
    return field
