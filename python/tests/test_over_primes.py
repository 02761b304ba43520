"""One series modulo many primes, against its plain terms."""

import math
import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from typing import Any

import pytest
from hypothesis import given
from hypothesis import strategies as st

import seriatim
from seriatim import Series, implicit, over_primes, recursive, series, system

# The first two primes that are tried, and the bits that each is good for.
FIRST, SECOND = (2**50 - k * 2**24 + 1 for k in (28, 36))
BITS = 49.9
TREES = "A = x*exp(Sum_{k>=1} A(x^k)/k), A(0) = 0"


class Inline(Executor):
    """Runs each task at once, from a copy of its arguments, and counts the primes."""

    def __init__(self) -> None:
        self.primes = 0

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        # For so few terms, each task has one prime.
        self.primes += "residues" in args
        try:
            future.set_result(fn(*pickle.loads(pickle.dumps(args)), **kwargs))
        except seriatim.Error as error:
            future.set_exception(error)
        return future


class Stalled(Executor):
    """Starts nothing."""

    def __init__(self) -> None:
        self.futures: list[Future[Any]] = []

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        self.futures.append(Future())
        return self.futures[-1]


@pytest.fixture(scope="module")
def pool() -> Iterator[Executor]:
    with ThreadPoolExecutor(2) as threads:
        yield threads


def size(c: int | Fraction) -> int:
    return max(c.numerator.bit_length(), c.denominator.bit_length())


def check(make: Callable[[], Series], n: int, looseness: float | None) -> None:
    """The terms are right, and came from at most so many times the primes that they need."""
    executor, expected = Inline(), make()[:n]
    found = over_primes(make(), n, executor)
    assert found == expected
    assert list(map(type, found)) == list(map(type, expected))
    most = math.inf if looseness is None else looseness * max(map(size, expected)) / BITS + 3
    assert 0 < executor.primes <= most


TEXTS = [
    # Rational functions.
    ("x/(1 - x - x^2)", "Z", 1000, 1.1),
    ("1/(1 - 3x + 3x^2 - x^3)", "Z", 2000, 1),
    ("(1 + x)/(2 - 3x^2 + x^70)", "Q", 300, 1.5),
    ("1/Product_{k=1..30} (1 - x^k)", "Z", 1000, 10),
    ("(1 + x)^300", "Z", 400, 1.2),
    ("1/(1000003 - x) + 1/(10^30 + 57 + x^2)", "Q", 30, 3),
    # Algebraic series.
    ("C = 1 + x*C^2", "Z", 600, 1.1),
    ("(1 - sqrt(1 - 4x))/(2x)", "Z", 400, 1.1),
    ("(8 + x - x^3)^(-2/3)", "Q", 200, 1.5),
    ("sqrt(x^2 + x^3)", "Q", 300, 1.3),
    ("A where A = 1 + x*B^2, B = 1/(1 - x*A)", "Z", 300, 1.1),
    ("A^2 = 1 + 5x*A^4, A(0) = 1", "Q", 200, 1.2),
    ("A^2 = 1 + 5x*A^4, A(0) = -1", "Q", 200, 1.2),
    ("A^2 - 2A + 1 = x^2 + x^3, starting [1, -1]", "Q", 100, None),
    ("revert(2x - x^2 + x^3/3)", "Q", 200, 1.8),
    # Functions and exponential generating functions.
    ("exp(exp(x) - 1)", "Q", 200, 1.1),
    ("serlaplace(exp(exp(x) - 1))", "Z", 200, 1.2),
    ("borel(1/sqrt(1 - 4x))", "Q", 150, 1.5),
    ("x/(exp(x) - 1)", "Q", 200, 1.2),
    ("x^2/(exp(x) - 1 - x)", "Q", 100, 2.5),
    ("tan(x) + sec(x)", "Q", 200, 1.2),
    ("tanh(x/3) + sinh(x^2)*cosh(x) - sin(2x)", "Q", 100, 2),
    ("log(1 + x + x^2/2)", "Q", 200, 4),
    ("exp(asin(x)) + atan(sin(x))", "Q", 100, 2),
    ("LambertW(x)", "Q", 100, 1.6),
    ("(1 + x)^x", "Q", 100, 1.6),
    ("cot(x)", "Q", 100, 1.6),
    ("cos(sqrt(x))", "Q", 100, 1.2),
    ("1/BesselJ(0, x)", "Q", 100, 2.5),
    ("hypergeom([1/2, 1/2], [1], 16x)^2", "Z", 200, 2),
    ("exp(polylog(2, x))", "Q", 60, 3),
    # Differential equations and recurrences.
    ("y' = 1 + y^2, y(0) = 0", "Q", 200, 1.3),
    ("y'' = x*y + y^2, y(0) = 1, y'(0) = 2", "Q", 100, 1.6),
    ("x*y'' + y' + y = 0, y(0) = 1", "Q", 100, 1.3),
    ("y = 1 + x*y + x^2*y'", "Z", 200, 1.4),
    ("T = x*exp(T)", "Q", 100, 1.6),
    ("y + exp(y) = 1 + x, y(0) = 0", "Q", 100, 1.8),
    ("a(n) = n*a(n - 1) + (-1)^n, a(0) = 1", "Z", 200, 1.2),
    ("(2n + 1)*a(n) = a(n - 1) + n*a(n - 2) + 1/3^n, a(0) = 1, a(1) = 1/7", "Q", 100, 3),
    # Compositions.
    ("compose(1/eta(x), x/(1 - x))", "Z", 200, 1.5),
    ("compose(1/(3 - x), exp(x))", "Q", 100, 1.6),
    ("A = x + x^2*A(A(x))", "Z", 60, 3),
    ("A = 1 + x*A(2x)", "Z", 50, 2.5),
    # Products, and the equations of Polya.
    ("1/Product_{k>=1} (1 - x^k)", "Z", 3000, 1.1),
    ("Product_{k>=1} 1/(1 - x^k)^k", "Z", 1000, 1.4),
    ("Product_{k>=1} (1 + x^k/2 + x^(3k))", "Q", 100, 6),
    ("x*eta(x)^24 + 1/theta_4(x)", "Z", 500, 15),
    ("exp(Sum_{k>=1} sigma(k)*x^k/k)", "Z", 1000, 1.3),
    (TREES, "Z", 600, 1.1),
    (TREES, "Q", 300, 1.1),
    ("A = x*exp(Sum_{k>=1} (-1)^(k + 1)*A(x^k)/k)", "Z", 300, 1.3),
    ("A = x + (A^2 + A(x^2))/2, starting [0, 1]", "Z", 200, 2.5),
    # Other sums and limits.
    ("Sum_{n>=0} x^(n^2)/Product_{k=1..n} (1 - x^k)", "Z", 400, 4),
    ("Sum_{n>=0} x^n/Product_{k=1..n} (1 - k*x)", "Z", 80, 2),
    ("Sum_{k>=1} k^5*x^k/(1 - x^k)", "Z", 500, 1.5),
    ("Product_{k>=1} (1 + k*x^k)", "Z", 150, 2),
    ("A = Sum_{k>=0} x^k*A^(k^2)", "Z", 40, 3),
    ("1/G(0) where G(k) = 1 - (k + 1)*x/G(k + 1)", "Z", 80, 2),
]


@pytest.mark.filterwarnings("ignore::seriatim.ReadingWarning")
@pytest.mark.parametrize(("text", "ring", "n", "looseness"), TEXTS)
def test_a_text(text: str, ring: str, n: int, looseness: float | None) -> None:
    check(lambda: series(text, ring), n, looseness)


def catalan() -> Series:
    return recursive(lambda c: 1 + series("x", "Z") * c**2, "Z")


BUILT: dict[str, tuple[Callable[[Series], Series], int, float | None]] = {
    "recursive": (lambda x: catalan(), 500, 1.1),
    "with a valuation": (lambda x: recursive(lambda f: x + f * f, valuation=1), 300, 1.1),
    "system": (lambda x: system(lambda s, c: (c.integral(), 1 - s.integral()), 2)[0], 150, 1.2),
    "nested": (lambda x: recursive(lambda f: x * catalan() * f.exp()), 80, 2),
    "trees": (lambda x: recursive(lambda a: a.euler_transform().shift(1), "Z"), 500, 1.1),
    "partitions": (lambda x: series("x/(1 - x)", "Z").euler_transform(), 2000, 1.3),
    "multisets of halves": (lambda x: (x / (2 - x)).euler_transform(), 100, 2.5),
    "from Z to Q": (lambda x: (x * catalan()).exp(), 100, 1.5),
    "from Q to Z": (lambda x: (1 - 4 * x).sqrt().change_ring("Z") * catalan(), 200, 1.1),
    "hadamard": (lambda x: catalan().hadamard_product(1 / (1 - x - x**2)), 200, 1.3),
    "pole": (lambda x: catalan().derivative() / x**3, 200, 1.1),
    "far start": (lambda x: catalan().shift(150), 300, 1.1),
    "rule": (lambda x: 1 / series(lambda n: Fraction(n * n + 1, n + 1)), 100, None),
    "O() term": (lambda x: recursive(lambda f: 1 + x * f * f * (1 + x).add_bigoh(99)), 100, 1.1),
    "implicit": (lambda x: implicit(lambda y: y**3 - y + x, [1]), 200, 1.5),
    "implicit quotient": (lambda x: implicit(lambda y: (y + x) / (1 + y) - 2 * x, [0]), 99, 5),
    "implicit root": (lambda x: implicit(lambda y: y.sqrt() + y.log() - 2 * x - 1, [1]), 60, 3),
    "implicit circular": (lambda x: implicit(lambda y: y.sin() + y.tan() * 2 - x, [0]), 60, 3),
    "implicit derivative": (lambda x: implicit(lambda y: y * y.derivative() - x - y, [1]), 80, 3),
    "singular": (
        lambda x: implicit(lambda y: x * y.derivative() + y - x * y * y - 1, [1]),
        30,
        None,
    ),
}


@pytest.mark.parametrize("name", BUILT)
def test_a_series_that_a_program_built(name: str) -> None:
    make, n, looseness = BUILT[name]
    check(lambda: make(series("x")), n, looseness)


def extended(parts: st.SearchStrategy[str]) -> st.SearchStrategy[str]:
    one = [
        "exp(x*({}))", "log(1 + x*({}))", "(4 + x*({}))^(-3/2)", "cos(x*({}))", "tan(x^2*({}))",
        "integral({})", "derivative(x*({}))", "revert(3x + x^2*({}))", "serlaplace({})",
        "borel({})", "compose({}, -x^2/2)", "x^2/(1 - cos(x + x^2*({})))",
    ]  # fmt: skip
    two = ["({}) + ({})", "({}) - ({})", "({})*({})", "({})/(6 + x*({}))", "compose({}, x*({}))"]
    unary = st.builds(str.format, st.sampled_from(one), parts)
    return unary | st.builds(str.format, st.sampled_from(two), parts, parts)


ATOMS = ["x", "1 - 2x", "5/3 + x^3", "2^70*x", "1/(1 - x)", "eta(x)", "x/2^70", "A"]
FORMULAS = st.recursive(st.sampled_from(ATOMS), extended, max_leaves=4)


@given(FORMULAS, st.integers(20, 45))
def test_a_random_definition(formula: str, n: int) -> None:
    text = f"A = exp(x) + x*({formula})"
    assert over_primes(series(text), n, Inline()) == series(text)[:n]


@pytest.mark.parametrize(
    "text",
    [
        f"1/({FIRST} - x)",
        f"sqrt({SECOND}^2 + x)",
        f"1/({FIRST}*x + x^2) + 1/(1 - x^20/{SECOND})",
        f"A = 1 + x*A^2/{FIRST * SECOND}",
        f"{FIRST}*A + A^2 = x, A(0) = 0",
        f"revert({FIRST}*x + x^2)",
        f"(n + {FIRST - 30})*a(n) = a(n - 1), a(0) = 1",
    ],
)
def test_a_bad_prime_is_skipped(text: str, pool: Executor) -> None:
    expected = series(text)[:40]
    assert over_primes(series(text), 40, pool) == expected
    assert over_primes(series(text), 40, pool, bits=max(map(size, expected))) == expected


def test_a_multiple_of_a_prime_is_no_trouble(pool: Executor) -> None:
    text = f"A = {FIRST} + {FIRST}*x*A^2"
    assert over_primes(series(text, "Z"), 50, pool) == series(text, "Z")[:50]


@pytest.mark.parametrize(
    ("text", "ring"), [(TREES, "Z"), ("tan(x)/x^3", "Q"), ("-1/(1 - 3x)", "Q")]
)
def test_an_asserted_bound_is_checked(text: str, ring: str, pool: Executor) -> None:
    expected = series(text, ring)[:150]
    bits = max(map(size, expected))
    assert over_primes(series(text, ring), 150, pool, bits=bits) == expected
    for false in [bits - 1, bits // 2, 0]:
        with pytest.raises(seriatim.DomainError, match="more bits than `bits` asserts"):
            over_primes(series(text, ring), 150, pool, bits=false)


def test_a_wrong_residue_is_seen() -> None:
    class Faulty(Inline):
        def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
            future = super().submit(fn, *args, **kwargs)
            if "residues" in args and self.primes == 3:
                last = future.result().pop()
                future.result().append(bytes([last[0] ^ 1]) + last[1:])
            return future

    f = series(TREES, "Z")
    with pytest.raises(seriatim.DomainError, match="a worker has given a wrong one"):
        over_primes(f, 300, Faulty())
    assert f[:300] == series(TREES, "Z")[:300]


def test_only_proved_terms_are_kept() -> None:
    f, executor = series(TREES, "Z"), Inline()
    over_primes(f, 300, Inline(), bits=1000)
    terms = over_primes(f, 300, executor)
    assert executor.primes > 0
    assert over_primes(f, 300, Stalled()) == terms
    assert f[:310] == series(TREES, "Z")[:310]


def test_a_sum_goes_on_after_the_terms_that_it_was_given() -> None:
    text = "Sum_{n>=0} x^(n^2)/Product_{k=1..n} (1 - x^k)"
    f = series(text, "Z")
    over_primes(f, 100, Inline())
    assert over_primes(f, 150, Inline()) == series(text, "Z")[:150]
    assert f[:160] == series(text, "Z")[:160]


def test_without_a_proved_bound_one_may_be_asserted(pool: Executor) -> None:
    text = "A(A(x)) = x + x^2, starting [0, 1]"
    with pytest.raises(seriatim.UndecidedError, match="`bits` asserts one"):
        over_primes(series(text), 40, pool)
    assert over_primes(series(text), 40, pool, bits=200) == series(text)[:40]


def test_a_fault_of_the_series_is_its_own(pool: Executor) -> None:
    x = series("x", "Z")
    with pytest.raises(seriatim.NotDivisibleError, match=r"x\^100 is 1/2"):
        over_primes((2 / (1 - x) + x**100 - 2 * x**100 / (1 - x)) / 2, 200, pool)
    with pytest.raises(seriatim.PrecisionError):
        over_primes(1 / (1 - x).add_bigoh(100), 200, pool)
    with pytest.raises(seriatim.CircularError):
        over_primes(recursive(lambda f: f * f + x, "Z"), 200, pool)
    with pytest.raises(seriatim.DomainError, match="constant term"):
        over_primes(series("1/(1 - x)").exp(), 200, pool)
    with pytest.raises(seriatim.DomainError, match="fractional"):
        over_primes(series("1/(1 - x) + x^(201/2)*exp(x)"), 200, pool)
    with pytest.raises(ZeroDivisionError):
        over_primes(1 / series(lambda n: 1 // (100 - n) + 1, "Z"), 200, pool)


def test_a_part_that_leaves_the_integers_is_not_hidden(pool: Executor) -> None:
    x = series("x", "Z")
    f = (x**100 / (1 - x**100)).integral() * 101
    assert over_primes(f, 150, pool)[101] == 1
    with pytest.raises(seriatim.NotDivisibleError):
        f[:150]


def test_what_needs_no_task() -> None:
    assert over_primes(series(lambda n: n * n, "Z"), 50, Stalled()) == [n * n for n in range(50)]
    assert over_primes(series("1 + x"), 4, Stalled()) == [1, 1, 0, 0]
    assert over_primes(series("exp(x)"), 0, Stalled()) == []
    assert over_primes(series("exp(x)/x^3"), -1, Stalled()) == [1, 1]


def test_wrong_arguments(pool: Executor) -> None:
    with pytest.raises(seriatim.DomainError, match="Z or Q"):
        over_primes(series("1/(1 - x)", "Z/7"), 100, pool)
    with pytest.raises(seriatim.DomainError, match="negative"):
        over_primes(catalan(), 100, pool, bits=-1)
    with pytest.raises(seriatim.LimitError, match="max_size"):
        over_primes(catalan(), 10**6, pool)
    with pytest.raises(seriatim.LimitError, match="max_size"):
        over_primes(catalan(), 100, pool, bits=10**15)
    with pytest.raises(TypeError, match="a series"):
        over_primes("1/(1 - x)", 100, pool)
    with pytest.raises(TypeError, match="an executor"):
        over_primes(catalan(), 100, 4)


def test_a_pool_of_processes() -> None:
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        assert over_primes(series(TREES, "Z"), 500, processes) == series(TREES, "Z")[:500]
        with pytest.raises(seriatim.DomainError, match="`bits`"):
            over_primes(series(TREES, "Z"), 500, processes, bits=100)


def test_progress_is_reported(pool: Executor) -> None:
    seen = []
    with seriatim.budget(progress=lambda *now: seen.append(now)):
        over_primes(catalan(), 1000, pool)
    counted = [(task, done, total) for task, done, total in seen if total]
    assert {"computing modulo primes", "rebuilding terms"} <= {task for task, _, _ in counted}
    assert all(done <= total for _, done, total in counted)


def test_a_timeout_cancels_what_is_pending() -> None:
    executor, f = Stalled(), series("1/(1 - 2x)", "Z")
    with pytest.raises(seriatim.TimeLimitError), seriatim.budget(timeout=2):
        over_primes(f, 200, executor)
    assert {future.cancelled() for future in executor.futures} == {True}
    assert f[200] == 2**200


def test_ctrl_c_cancels_what_is_pending_and_stops_what_runs() -> None:
    futures = []

    class Interrupting(ThreadPoolExecutor):
        def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
            futures.append(super().submit(fn, *args, **kwargs))
            return futures[-1]

    def interrupt(task: str, *_: object) -> None:
        if task == "computing modulo primes" and futures[0].running():
            assert threading.current_thread() is threading.main_thread()
            os.kill(os.getpid(), signal.SIGINT)

    # One prime of this would take hours.
    f = series("A = x + x^2*A(A(x))", "Z")
    with (
        Interrupting(1) as one,
        pytest.raises(KeyboardInterrupt),
        seriatim.budget(progress=interrupt),
    ):
        over_primes(f, 20_000, one, bits=100)
    assert isinstance(futures[0].exception(), seriatim.TimeLimitError)
    assert {future.cancelled() for future in futures[1:]} == {True}
