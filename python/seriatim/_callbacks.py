"""The caller's functions and iterators as rules for terms, in a form that pickle can take.

Pickles name the classes here, and hold their state. So that must stay readable.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import groupby
from typing import TYPE_CHECKING, Any, Self

from ._bridge import Reduced, Wrapper
from ._errors import DomainError, PrecisionError
from ._foreign import is_text, scalar

if TYPE_CHECKING:
    from ._rings import Ring

_IS_DEFINING = ContextVar("seriatim.is_defining", default=False)


@contextmanager
def defining() -> Iterator[None]:
    """The block in which the caller's function states an equation."""
    token = _IS_DEFINING.set(True)
    try:
        yield
    finally:
        _IS_DEFINING.reset(token)


def coefficient(value: object, base: "Ring") -> object:
    return base(value) if is_text(value) else scalar(value)


class Rule:
    """A function that gives the terms of a series over `base`, or without that the digits.

    No copy asks it for a term again. The library saves exact terms, unless the series was made
    inside an equation. All others are kept here, in `log`.
    """

    def __init__(self, base: "Ring | None", log: list[object] | None, known: int = 0) -> None:
        self._base, self._log = base, log
        # So many terms came with a pickle.
        self._known = known
        self.function: Callable[..., object]

    @classmethod
    def of(cls, function: Callable[..., object], base: "Ring | None") -> Self:
        is_lazy = base is None or isinstance(base, Wrapper._CLASSES["Completion"])
        rule = cls(base, [] if is_lazy or _IS_DEFINING.get() else None)
        rule.function = function
        return rule

    def __call__(self, n: int, /) -> object:
        return self._term(n, n)

    def _term(self, n: int, *arguments: int) -> object:
        if self._log is not None and n < self._known:
            return self._log[n]
        value = self.function(*arguments)
        term = scalar(value) if self._base is None else coefficient(value, self._base)
        if self._log is not None:
            self._log[n:] = [term]
        return term

    def __reduce__(self) -> tuple[Any, ...]:
        if self._log is None:
            return Rule, (self._base, None), ((), self.function)
        # A term may be made from earlier ones of the same series. So the log is filled in order.
        terms, log = list(self._log), list[object]()
        runs = groupby(terms, lambda term: id(term) if isinstance(term, Wrapper) else None)
        steps = [Reduced(list.extend, log, list(run)) for _, run in runs]
        return Rule, (self._base, log, len(terms)), (steps, self.function)

    def __setstate__(self, state: tuple[object, Callable[[int], object]]) -> None:
        self.function = state[1]

    def description(self) -> str:
        """What the caller gave, for a message."""
        function: Any = self.function
        if isinstance(function, Items):
            return f"the iterator {_name(function.items)}"
        return f"the function {_name(getattr(function, 'func', function))}"


class MonomialRule(Rule):
    """The same for a function of several exponents. `places` says where the log has each term."""

    def __init__(
        self,
        base: "Ring | None",
        log: list[object] | None,
        known: int = 0,
        places: Iterable[tuple[tuple[int, ...], int]] = (),
    ) -> None:
        super().__init__(base, log, known)
        self._places = dict(places)

    def __call__(self, *exponents: int) -> object:
        place = 0 if self._log is None else self._places.setdefault(exponents, len(self._places))
        return self._term(place, *exponents)

    def __reduce__(self) -> tuple[Any, ...]:
        _, arguments, state = super().__reduce__()
        places = [] if self._log is None else [list(self._places.items())]
        return MonomialRule, (*arguments, *places), state


def _name(thing: object) -> str:
    return getattr(thing, "__qualname__", type(thing).__qualname__)


class Items:
    """An iterator as a rule, which may be asked again for the term at which a read failed."""

    def __init__(self, items: Iterator[object]) -> None:
        self.items = items
        self._count = 0
        self._last: object = None
        self._failure: BaseException | None = None

    def __call__(self, n: int) -> object:
        if n < self._count - 1:
            raise DomainError(f"the iterator has passed term {n}, and cannot give it again")
        # A copy lags if another thread read more terms while it was pickled.
        while n >= self._count:
            self._last = self._next()
            self._count += 1
        return self._last

    def _next(self) -> object:
        try:
            item = next(self.items)
        except StopIteration:
            # A generator that has raised an exception looks as if it had ended.
            if isinstance(self._failure, Exception):
                raise self._failure from None
            if self._failure:
                message = f"the iterator was interrupted at term {self._count}, and cannot go on"
                raise DomainError(message) from self._failure
            message = f"the iterator ended after {self._count} terms, and what follows is unknown"
            raise PrecisionError(message) from None
        except BaseException as failure:
            self._failure = failure
            raise
        self._failure = None
        return item
