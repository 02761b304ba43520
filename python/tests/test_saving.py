"""Values in files and in pickles."""

import copy
import functools
import gc
import io
import itertools
import multiprocessing
import operator
import os
import pickle
import warnings
import weakref
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from pathlib import Path
from typing import Any

import pytest
from hypothesis import given
from hypothesis import strategies as st
from specimens import ALL_MAKERS, K, X, Z, raised, seen

import seriatim
from seriatim import Series, implicit, recursive, series

Copier = Callable[[Any], Any]
METHODS = [name for name in ("fork", "spawn") if name in multiprocessing.get_all_start_methods()]


def by_pickle(value: Any) -> Any:
    return pickle.loads(pickle.dumps(value))


@pytest.fixture(scope="module")
def path(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return tmp_path_factory.mktemp("saving") / "value"


@pytest.fixture(scope="module")
def by_file(path: Path) -> Copier:
    def again(value: Any) -> Any:
        seriatim.save(value, path)
        return seriatim.load(path)

    return again


@pytest.fixture(scope="module", params=["pickle", "file"])
def again(request: pytest.FixtureRequest, by_file: Copier) -> Copier:
    return by_pickle if request.param == "pickle" else by_file


@pytest.mark.parametrize("name", ALL_MAKERS)
def test_a_copy_is_what_the_value_is(name: str, by_file: Copier) -> None:
    value = ALL_MAKERS[name]()
    unread = by_file(value)
    seen(value, 5)
    copies = [unread, by_pickle(value), by_pickle(by_file(by_pickle(value)))]
    wanted = seen(ALL_MAKERS[name]())
    assert [seen(each) for each in copies] == [wanted] * 3


def classes_in(value: Any) -> Iterator[type]:
    yield type(value)
    if type(value) in (list, tuple, dict):
        for entry in value.values() if type(value) is dict else value:
            yield from classes_in(entry)


def test_every_public_class_has_a_specimen() -> None:
    public = [getattr(seriatim, name) for name in seriatim.__all__]
    classes = {c for c in public if isinstance(c, type) and not issubclass(c, Exception)}
    assert classes <= set(classes_in([make() for make in ALL_MAKERS.values()]))


@pytest.mark.parametrize("name", [n for n in seriatim.__all__ if n.endswith(("Error", "Warning"))])
def test_every_exception_is_pickled(name: str) -> None:
    error = by_pickle(getattr(seriatim, name)("why"))
    assert (type(error).__name__, str(error)) == (name, "why")


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_every_protocol_serves(protocol: int) -> None:
    values = [ALL_MAKERS["factorization"](), series(operator.neg, K), series(iter([1, 2]))]
    assert seen(pickle.loads(pickle.dumps(values, protocol)), 4) == seen(values, 4)


def test_a_copy_in_the_same_process_is_the_value_itself() -> None:
    for value in (K, K(3), ALL_MAKERS["report"](), series(lambda n: n)):
        assert copy.copy(value) is copy.deepcopy(value) is value
    doubt = raised(lambda: seriatim.factor(series(lambda n: 2 if n else 12, "Z", precision=2)))
    assert copy.copy(doubt).partial is copy.deepcopy(doubt).partial is doubt.partial


STEPS: list[Callable[[Series, Series, Series], Series]] = [
    lambda x, f, g: f + 2 * g,
    lambda x, f, g: f * g - 1,
    lambda x, f, g: f / (1 - x * g),
    lambda x, f, g: f(x * g),
    lambda x, f, g: (x + x**2 * f).revert(),
    lambda x, f, g: (1 + 4 * x * f).sqrt(),
    lambda x, f, g: f.derivative().hadamard_product(g),
    lambda x, f, g: f.truncate(3) + g**3,
    lambda x, f, g: recursive(lambda y: f + x * g * y**2, x.base_ring()),
    lambda x, f, g: implicit(lambda y: y + y**2 * f - x * g, [0], x.base_ring()),
]
programs = st.lists(st.tuples(st.sampled_from(STEPS), st.integers(0, 9)), min_size=1, max_size=4)


@given(programs, st.sampled_from(["Z", "Q", "Z/1000003", "GF(9)"]), st.data())
def test_going_on_from_any_point_gives_an_unbroken_run(
    again: Copier, program: list[Any], name: str, data: st.DataObject
) -> None:
    def run(pause: Copier) -> list[Any]:
        values = [series("x", name), series("C(x) = 1 + x*C(x)^2", name)]
        for step, other in program:
            values = pause([*values, step(values[0], values[-1], values[other % len(values)])])
        return values[-1][:16]

    def pause(values: list[Series]) -> list[Series]:
        data.draw(st.sampled_from(values))[: data.draw(st.integers(0, 14))]
        return again(values) if data.draw(st.booleans()) else values

    assert run(pause) == run(list)


@pytest.mark.parametrize(
    "make",
    [
        ALL_MAKERS["text"],
        lambda: recursive(lambda c: 1 + Z * c * c(Z * Z), "Z") * (1 + Z),
        lambda: implicit(lambda y: y + y**2 * y(X * X) - X, [0]),
        lambda: seriatim.factor("49 + 21*x + 2*x^2 + 5*x^3")[1][0],
        lambda: K(2).sqrt().log(),
    ],
)
def test_the_terms_are_in_the_file(make: Callable[[], Any], path: Path) -> None:
    """A copy that has read nothing is as long as the value was, so it has all the terms."""
    value, sizes = make(), []
    for step in (lambda: value, lambda: (value[150], value)[1], lambda: seriatim.load(path)):
        seriatim.save(step(), path)
        sizes.append(path.stat().st_size)
    assert sizes[0] + 30 < sizes[1] <= sizes[2] + 5
    assert seriatim.load(path)[140:170] == make()[140:170]


def test_a_long_loop_needs_no_stack(again: Copier) -> None:
    f = 1 / (1 - Z)
    for _ in range(10_000):
        f = f + 1
    assert again(f)[:2] == [10_001, 1]


def test_values_that_go_together_are_written_once(again: Copier) -> None:
    chain = list(itertools.accumulate(range(200), lambda f, k: f + k, initial=series("exp(x)")))
    assert len(pickle.dumps(chain)) < 4 * len(pickle.dumps(chain[:70]))
    first, second, last = again([chain[0], chain[0], chain[-1]])
    assert first is second
    assert last[0] == 1 + sum(range(200))


def test_an_equation_is_saved_without_its_function(again: Copier) -> None:
    calls = []
    f = implicit(lambda y: calls.append(y) or y**2 - 1 - X, [1])
    loaded, before = again(f), len(calls)
    assert loaded[:30] == (1 + X).sqrt()[:30]
    assert len(calls) == before
    assert repr(loaded.minimal_polynomial()) == repr(f.minimal_polynomial())


def test_an_unknown_is_not_saved_apart_from_its_equation(again: Copier) -> None:
    unknowns = []
    recursive(lambda f: unknowns.append(f) or 1 + X * f)
    with pytest.raises(seriatim.DomainError, match="use the solution"):
        again(unknowns[0] + 1)


def test_loading_warns_of_nothing_again(again: Copier) -> None:
    with pytest.warns(seriatim.ReadingWarning):
        f = series("exp(x)/2x")
    with warnings.catch_warnings(action="error"):
        assert again(f)[:3] == f[:3]


def test_a_value_keeps_the_limits_and_the_budget_that_made_it(again: Copier) -> None:
    values = [series("exp(x^20)"), seriatim.factor("(2^31 - 1)*(2^61 - 1)*(10^9 + 7) + x")]
    with seriatim.limits(max_exponent=10, max_degree=5), seriatim.budget(0):
        loaded = again(values)
    assert seen(loaded, 3) == seen(values, 3)


def test_a_partial_result_keeps_its_roots_under_another_budget(again: Copier) -> None:
    # Two of the roots differ only past the digits that this budget lets a search read.
    root = K(2).sqrt()
    f = (X - 1) * (X - root) * (X - root - 7**300)
    with seriatim.budget(0.05):
        doubt = raised(f.roots)
    assert [a.residue(9) for a, _ in doubt.partial] == [1]
    assert len(f.roots()) == 3
    assert seen(again(doubt)) == seen(doubt)


class Counting:
    """A rule that must be asked for each term once, in order."""

    def __init__(self, convert: Callable[[int], object] = int) -> None:
        self.calls, self.convert = 0, convert

    def __call__(self, n: int) -> object:
        assert n == self.calls
        self.calls += 1
        return self.convert(n % 7)


def root_of(n: int) -> seriatim.Padic:
    return K(1 + 7 * n).sqrt()


def inside_an_equation(rule: Counting) -> Series:
    return recursive(lambda f: 1 + Z * f * series(rule, "Z"), "Z")


@pytest.mark.parametrize("read", [0, 1, 9])
@pytest.mark.parametrize(
    "make",
    [
        lambda: series(Counting(), "Z"),
        lambda: series(Counting(), K),
        lambda: series(Counting(root_of), K),
        lambda: series(itertools.count(1), "Q"),
        lambda: series(map(root_of, range(50)), K),
        lambda: series(iter([1, 2, 3] * 3), "Z/5"),
        lambda: K.from_digits(Counting()),
        lambda: inside_an_equation(Counting()),
    ],
)
def test_a_callback_is_not_asked_for_a_term_again(make: Callable[[], Any], read: int) -> None:
    def family() -> list[Any]:
        f = make()
        return [f * f + 1, f, 1 / (1 + 7 * f * f * (Z if isinstance(f, Series) else 1))]

    values = family()
    values[2][:read]
    assert seen(by_pickle(by_pickle(values))) == seen(family())


def test_a_callback_may_hold_values_and_pickle_others() -> None:
    f = series(Counting(), "Z")
    g = series(functools.partial(operator.getitem, f * f), "Z")
    (g + f)[:4]
    doubt = raised(lambda: seriatim.factor("12 + 2x + O(x^2)"))
    total, _, loaded = by_pickle([g + f, doubt, f])
    assert (loaded[:9], total[:12]) == (f[:9], (g + f)[:12])


class Fibonacci:
    def __init__(self, base: object) -> None:
        self.series = series(self.term, base)

    def term(self, n: int) -> object:
        return self.series[n - 1] + self.series[n - 2] if n > 1 else Fraction(n, 3)


@pytest.mark.parametrize("base", ["Q", K])
def test_a_callback_may_read_its_own_series(base: object) -> None:
    f = Fibonacci(base).series
    f[:6]
    assert seen(by_pickle(f)) == seen(f)


def test_two_picklers_may_take_turns() -> None:
    f = series(Counting(), "Z")
    values, streams = [f + k for k in range(3)], [io.BytesIO(), io.BytesIO()]
    picklers = [pickle.Pickler(stream) for stream in streams]
    for value, pickler in itertools.product(values, picklers):
        pickler.dump(value)
    for stream in streams:
        unpickler = pickle.Unpickler(io.BytesIO(stream.getvalue()))
        assert [unpickler.load()[0] for _ in values] == [0, 1, 2]


def test_a_pickler_keeps_nothing_alive() -> None:
    rule = Counting()
    alive = weakref.ref(rule)
    pickle.dumps([series(rule) + 1, X])
    del rule
    gc.collect()
    assert alive() is None


def test_what_pickle_cannot_take_is_left_to_its_error() -> None:
    with pytest.raises((pickle.PicklingError, AttributeError), match="lambda"):
        pickle.dumps(1 + series(lambda n: n))
    with pytest.raises(TypeError, match="generator"):
        pickle.dumps(series(n for n in range(3)))


def test_an_exception_crosses_even_if_its_partial_result_cannot() -> None:
    f = series(lambda n: 2 if n else 12, "Z", precision=2)
    doubt = by_pickle(raised(f.factor))
    assert (type(doubt), doubt.partial) == (seriatim.PrecisionError, None)
    assert "lambda" in doubt.__notes__[0]


def test_a_file_refuses_a_callback_by_name(by_file: Copier, path: Path) -> None:
    f, a = 1 / (1 - X * series(abs)), K.from_digits(Counting())
    by_file("the old value")
    for value, name in ((f, "function abs"), ([a], "Counting"), (series(iter([1])), "iterator")):
        with pytest.raises(seriatim.DomainError, match=f"{name}.*truncate"):
            seriatim.save(value, path)
    assert seriatim.load(path) == "the old value"
    assert by_file(f.truncate(9).add_bigoh(9)).list() == f[:9]
    assert by_file(a.parent()(a.residue(9), 9))[:9] == a[:9]


def test_a_file_refuses_other_objects(by_file: Copier) -> None:
    with pytest.raises(TypeError, match="type range"):
        by_file([X, range(3)])
    loop: list[object] = []
    loop.append(loop)
    with pytest.raises(seriatim.LimitError, match="holds itself"):
        by_file(loop)


def test_a_path_gets_the_errors_of_the_system(tmp_path: Path) -> None:
    for work in (seriatim.load, functools.partial(seriatim.save, X)):
        with pytest.raises(FileNotFoundError):
            work(tmp_path / "no" / "file")
    seriatim.save(X, os.fsencode(tmp_path / "x"))
    assert seriatim.load(str(tmp_path / "x")).list() == [0, 1]
    assert os.listdir(tmp_path) == ["x"]


def test_a_damaged_file_gets_an_error(path: Path) -> None:
    seriatim.save([ALL_MAKERS["recursive"](), K(2).sqrt()], path)
    good = path.read_bytes()
    cut = [good[:n] for n in range(len(good))]
    changed = [good[:n] + bytes([good[n] ^ 4]) + good[n + 1 :] for n in range(len(good))]
    for bad in [*cut, *changed, good + b"\0", pickle.dumps(X)]:
        path.write_bytes(bad)
        with pytest.raises(seriatim.InputError):
            seriatim.load(path)


def work_on(f: Series) -> tuple[Series, seriatim.Factorization]:
    f[:50]
    return f, f.factor()


@pytest.mark.parametrize("method", METHODS)
def test_values_and_exceptions_cross_to_a_worker_and_back(method: str) -> None:
    f = 5 + recursive(lambda c: 1 + Z * c**2, "Z")
    with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
        assert seen(pool.submit(work_on, f).result(120)) == seen(work_on(f))
        doubt = pool.submit(seriatim.factor, "12 + 2x + O(x^2)").exception(120)
    assert seen(doubt) == seen(ALL_MAKERS["partial"]())
