"""Lazy, exact power series and p-adic numbers that factor in R[[x]].

A value is a memoised generator. You ask for any coefficient or digit, you never choose a working
precision, and what you are given is final.

>>> import seriatim
>>> f = seriatim.series("6 + x", ring="Z")
>>> f[1], f[:3]
(1, [6, 1, 0])
>>> [prime[1000] for prime, multiplicity in f.factor()]
[1, 2]

Start from `series`, `variables`, `recursive`, `Qp`, or the function that has the name of a command.
"""

from . import _native, _pickling, _ring_names, _sources
from ._algebra import PolynomialFactorization, QuotientRing, RootFormula
from ._commands import (
    coefficient,
    disc,
    divide,
    equal,
    equation,
    factor,
    factor_local,
    guess,
    hermite_pade,
    irreducible,
    kubota_leopoldt,
    pade,
    padic,
    prepare,
    root_formula,
    roots,
    s_of,
    t_of,
)
from ._curves import (
    Branches,
    Expansion,
    Expansions,
    Germ,
    Runge,
    Singularities,
    SingularPoint,
    curve,
    intersection_multiplicity,
    milnor_number,
    puiseux,
    runge,
    singularities,
    tjurina_number,
)
from ._dirichlet import (
    DirichletSeries,
    dirichlet,
    euler_product,
    multiplicative,
    recursive_dirichlet,
)
from ._disc import Disc
from ._equations import Equation, Guess, NumberGuess
from ._errors import (
    BudgetError,
    CircularError,
    DivergenceError,
    DivisionByZeroError,
    DomainError,
    Error,
    InputError,
    LimitError,
    NotDivisibleError,
    ParseError,
    PrecisionError,
    ReadingWarning,
    RingMismatchError,
    TimeLimitError,
    TrustWarning,
    UndecidedError,
)
from ._factoring import Factor, Factorization, Irreducibility
from ._frobenius import Solution, solutions
from ._local import LocalFactor, LocalFactorization, Preparation
from ._multivariate import MultivariateSeries, hensel_factors, inverse_map
from ._multivariate_results import MultivariateFactorization, MultivariatePreparation
from ._over_primes import over_primes
from ._padic import Padic
from ._polygons import Polygon, Polygons
from ._reports import Report, report
from ._ring_names import Qp, ring
from ._rings import Completion, Element, Embedding, Ring
from ._saving import load, save
from ._series import Series
from ._setting import budget, limits, set_threads, threads
from ._solving import implicit, recursive, system
from ._sources import series, variables

__version__: str = _native.VERSION

__all__ = [
    "Branches",
    "BudgetError",
    "CircularError",
    "Completion",
    "DirichletSeries",
    "Disc",
    "DivergenceError",
    "DivisionByZeroError",
    "DomainError",
    "Element",
    "Embedding",
    "Equation",
    "Error",
    "Expansion",
    "Expansions",
    "Factor",
    "Factorization",
    "Germ",
    "Guess",
    "InputError",
    "Irreducibility",
    "LimitError",
    "LocalFactor",
    "LocalFactorization",
    "MultivariateFactorization",
    "MultivariatePreparation",
    "MultivariateSeries",
    "NotDivisibleError",
    "NumberGuess",
    "Padic",
    "ParseError",
    "Polygon",
    "Polygons",
    "PolynomialFactorization",
    "PrecisionError",
    "Preparation",
    "Qp",
    "QuotientRing",
    "ReadingWarning",
    "Report",
    "Ring",
    "RingMismatchError",
    "RootFormula",
    "Runge",
    "Series",
    "SingularPoint",
    "Singularities",
    "Solution",
    "TimeLimitError",
    "TrustWarning",
    "UndecidedError",
    "budget",
    "coefficient",
    "curve",
    "dirichlet",
    "disc",
    "divide",
    "equal",
    "equation",
    "euler_product",
    "factor",
    "factor_local",
    "guess",
    "hensel_factors",
    "hermite_pade",
    "implicit",
    "intersection_multiplicity",
    "inverse_map",
    "irreducible",
    "kubota_leopoldt",
    "limits",
    "load",
    "milnor_number",
    "multiplicative",
    "over_primes",
    "pade",
    "padic",
    "prepare",
    "puiseux",
    "recursive",
    "recursive_dirichlet",
    "report",
    "ring",
    "root_formula",
    "roots",
    "runge",
    "s_of",
    "save",
    "series",
    "set_threads",
    "singularities",
    "solutions",
    "system",
    "t_of",
    "threads",
    "tjurina_number",
    "variables",
]

# A traceback then shows the name that a user imports.
for _class in (globals()[name] for name in __all__ if name.endswith(("Error", "Warning"))):
    _class.__module__ = __name__

_pickling.install()

# These two modules lie below the classes, and `typing.get_type_hints` looks for the classes there.
vars(_ring_names).update(Completion=Completion, Ring=Ring)
vars(_sources).update(MultivariateSeries=MultivariateSeries, Ring=Ring, Series=Series)
