"""Callbacks, threads, signals and budgets."""

import functools
import gc
import signal
import subprocess
import sys
import threading
import time
import types
import weakref
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from typing import Any

import pytest

import seriatim
from seriatim import Series, series


class Mine(Exception):
    pass


def endless() -> None:
    """Work that no search bounds, and that no machine ends within a test."""
    series("A(A(x)) = x + x^2", "Z/1000000007", initial=[0, 1])[10**6]


def failing_once(at: int, failure: BaseException) -> Callable[[int], int]:
    pending = [failure]

    def rule(n: int) -> int:
        if n == at and pending:
            raise pending.pop()
        return n + 6

    return rule


USES: list[Callable[[Series], object]] = [
    lambda f: f[:8],
    lambda f: (f * f + 1)[:8],
    lambda f: (1 / (f - 5))[:8],
    lambda f: series("x/(1 - x)", "Z")(f - 6)[:8],
    lambda f: [prime[:8] for prime, _ in f.factor()],
    lambda f: f.change_ring("Q_3").prepare().polynomial()[0].residue(8),
    lambda f: seriatim.recursive(lambda g: 1 + (f - 6) * g, "Z")[:8],
    lambda f: seriatim.implicit(lambda g: g - f * f, [36])[:8],
    lambda f: series(lambda n: f[n], "Z")[:8],
    lambda f: str(f.guess(30)),
    lambda f: f.format(8),
]


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("at", [0, 3])
@pytest.mark.parametrize("kind", [Mine, KeyboardInterrupt, StopIteration, seriatim.BudgetError])
def test_an_exception_comes_out_as_itself_and_spoils_nothing(
    use: Callable[[Series], object], at: int, kind: type[BaseException]
) -> None:
    failure, broken = kind("mine"), [True]

    def rule(n: int) -> int:
        if n == at and broken:
            raise failure
        return n + 6

    f = series(rule, "Z")
    with pytest.raises(kind) as caught:
        use(f)
    assert caught.value is failure
    broken.clear()
    assert use(f) == use(series(lambda n: n + 6, "Z"))


def test_a_rule_is_called_once_for_each_term() -> None:
    asked = []
    f = series(lambda n: asked.append(n) or 1, "Z")
    assert (f * f)[20] + f[5] == 22
    assert asked == list(range(21))


def test_running_ahead_hides_the_failure_of_a_term_that_nobody_needs() -> None:
    data = list(range(20))
    f = series(lambda n: data[n], "Z")(series("x + x^2", "Z"))
    assert [f[n] for n in range(20)] == series(data, "Z")(series("x + x^2", "Z"))[:20]
    with pytest.raises(IndexError):
        f[20]


def test_an_equation_that_raises() -> None:
    def equation(_: object) -> None:
        raise Mine

    for solve in (seriatim.recursive, seriatim.Qp(5).recursive):
        with pytest.raises(Mine):
            solve(equation)
    with pytest.raises(Mine):
        seriatim.implicit(equation, [1])[0]


def test_digits_that_raise() -> None:
    a = seriatim.Qp(101).from_digits(failing_once(3, Mine()))
    with pytest.raises(Mine):
        a[:5]
    assert a[:5] == [6, 7, 8, 9, 10]


def test_a_generator_that_raises_keeps_its_terms_and_its_exception() -> None:
    def terms() -> Iterator[int]:
        yield from (1, 2)
        raise Mine

    f = series(terms())
    for _ in range(2):
        with pytest.raises(Mine):
            f[2]
    assert f[:2] == [1, 2]


def test_an_item_that_is_refused_is_not_skipped() -> None:
    f = series(iter([1, 0.5, 3]))
    for _ in range(2):
        with pytest.raises(TypeError, match="float"):
            f[1]


def test_a_rule_may_read_its_own_series() -> None:
    f = series(lambda n: n if n < 2 else f[n - 1] + f[n - 2], "Z")
    assert f[3000] == series("x/(1 - x - x^2)", "Z")[3000]
    g = series(lambda n: g[n])
    with pytest.raises(seriatim.CircularError):
        g[0]


def test_a_rule_may_read_the_unknown_of_a_definition() -> None:
    x = series("x", "Z")
    f = seriatim.recursive(lambda f: 1 + x * series(lambda n: (n + 1) * f[n], "Z"), "Z")
    assert f[:6] == [1, 1, 2, 6, 24, 120]


def test_too_deep_a_chain_of_rules_is_an_error() -> None:
    chain = [series(lambda n: 1)]
    for _ in range(3000):
        chain.append(series(lambda n, below=chain[-1]: below[n]))
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(10**6)
    try:
        with pytest.raises(RecursionError):
            chain[-1][0]
    finally:
        sys.setrecursionlimit(limit)
    assert {f[0] for f in chain[::5]} == {1}


class Rule:
    target: Callable[[], Series | None]

    def __call__(self, n: int) -> int:
        gc.collect()
        own = self.target()
        return own[n - 1] + 1 if n and own is not None else 0


def test_a_rule_that_holds_its_series_is_kept_alive() -> None:
    rule = Rule()
    f = series(rule)
    rule.target = lambda f=f: f
    alive = weakref.ref(rule)
    del rule, f
    gc.collect()
    assert alive().target()[3] == 3


def test_a_rule_that_holds_its_series_weakly_is_freed() -> None:
    rule = Rule()
    f = series(rule)
    rule.target, alive = weakref.ref(f), weakref.ref(rule)
    assert f[3] == 3
    del rule, f
    gc.collect()
    assert alive() is None


def test_a_recursive_definition_is_freed() -> None:
    rule = Rule()
    rule.target, alive = lambda: None, weakref.ref(rule)
    f = seriatim.recursive(lambda f, g=series(rule): 1 + series("x") * f * (1 + g))  # noqa: B008
    assert f[2] == 1
    del rule, f
    gc.collect()
    assert alive() is None


def test_threads_that_share_rules_do_not_deadlock() -> None:
    def slow(n: int) -> int:
        # The pause invites a switch of threads. Any order must give the same terms.
        time.sleep(0.0005)
        return n

    a = series(slow, "Z")
    b = series(lambda n: a[n] + (c[n - 1] if n else 0), "Z")
    c = series(lambda n: b[n] % 7, "Z")
    values = [a * b, b * c, c * a, a + b + c] * 2
    with seriatim.budget(timeout=60), ThreadPoolExecutor(len(values)) as pool:
        found = list(pool.map(lambda f: [f[n] for n in range(150)], values, timeout=60))
    assert found == [f[:150] for f in values]


def test_callbacks_stay_on_the_calling_thread() -> None:
    seen = set()

    def rule(n: int) -> int:
        seen.add(threading.get_ident())
        return 30 if n == 0 else n

    found = series(rule, "Z").factor()
    found.compute(3000)
    assert (len(found), seen) == (3, {threading.get_ident()})


def test_long_work_leaves_other_threads_running() -> None:
    started, other_has_run = threading.Event(), threading.Event()

    def progress(*_: object) -> None:
        started.set()
        if other_has_run.is_set():
            raise Mine

    def other() -> None:
        started.wait(60)
        other_has_run.set()

    threading.Thread(target=other).start()
    with seriatim.budget(timeout=60, progress=progress), pytest.raises(Mine):
        endless()


@pytest.mark.skipif(sys.platform == "win32", reason="no SIGINT between processes")
@pytest.mark.parametrize(
    "work",
    [
        'f = seriatim.series("A(A(x)) = x + x^2", "Z/1000000007", initial=[0, 1]); f[10**6]',
        'f = seriatim.factor("49 + 21*x + 2*x^2 + 5*x^3 + 3*x^4"); f.compute(10**8)',
        "f = seriatim.series(lambda n: 1, 'Z/7'); f[10**8]",
    ],
)
def test_ctrl_c_stops_the_work_and_spoils_nothing(work: str) -> None:
    program = f"""
import seriatim, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    with seriatim.budget(progress=lambda *_: print("busy", flush=True)):
        {work}
except KeyboardInterrupt:
    print("stopped", (f[0][0] if isinstance(f, seriatim.Factorization) else f)[1] in range(49))
"""
    with subprocess.Popen(
        [sys.executable, "-c", program], stdout=subprocess.PIPE, text=True
    ) as child:
        try:
            assert child.stdout.readline() == "busy\n"
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=30)[0].endswith("stopped True\n")
        finally:
            child.kill()


def test_the_interpreter_exits_while_a_thread_is_in_a_rule() -> None:
    program = """
import seriatim, threading
started = threading.Event()
f = seriatim.series(lambda n: started.set() or 1, "Z/7")
threading.Thread(target=lambda: f[10**8], daemon=True).start()
started.wait()
"""
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=60)
    assert (run.returncode, run.stderr) == (0, b"")


def test_a_budget_bounds_searches_inside_its_block_only() -> None:
    late = series(lambda n: int(n == 500), "Z")
    with seriatim.budget(3600):
        # A hundredth of a second allows 40 terms, however fast the machine is.
        with seriatim.budget(0.01), seriatim.limits(max_degree=99):  # noqa: SIM117
            with pytest.raises(seriatim.BudgetError):
                late.valuation()
        assert late.valuation() == 500


def test_no_timeout_outlasts_an_outer_one() -> None:
    with seriatim.budget(timeout=0.05), seriatim.budget(timeout=1e6):  # noqa: SIM117
        with pytest.raises(seriatim.TimeLimitError):
            endless()


@pytest.mark.parametrize("seconds", [-1, float("nan")])
def test_a_time_is_checked(seconds: float) -> None:
    with pytest.raises(ValueError, match="time"), seriatim.budget(seconds):
        pass


def test_the_bar_is_drawn_and_cleared(
    capsys: pytest.CaptureFixture[str], monkeypatch: pytest.MonkeyPatch
) -> None:
    readings = [1.0, 2.0, 3.0]

    def clock() -> float:
        if not readings:
            raise Mine
        return readings.pop(0)

    monkeypatch.setattr(seriatim._progress, "time", types.SimpleNamespace(monotonic=clock))
    with seriatim.budget(progress=True), pytest.raises(Mine):
        endless()
    *drawn, blank, rest = capsys.readouterr().err.split("\r")
    assert drawn[-1].rstrip().endswith("  2 s")
    assert (blank.strip(), rest) == ("", "")


def test_progress_names_the_task() -> None:
    def progress(task: str, done: int, total: int | None) -> None:
        if total:
            raise Mine(task, done, total)

    prime, _ = seriatim.factor("49 + 21*x + 2*x^2 + 5*x^3 + 3*x^4")[0]
    with seriatim.budget(progress=progress), pytest.raises(Mine) as caught:
        prime[10**7]
    task, done, total = caught.value.args
    assert task
    assert 0 <= done <= total


def test_the_number_of_threads() -> None:
    before = seriatim.threads()
    seriatim.set_threads(1)
    assert seriatim.threads() == 1
    seriatim.set_threads(before)


@pytest.mark.parametrize(
    ("use", "wanted"),
    [
        (lambda rule: series(rule).sqrt, Fraction(1, 2)),
        (lambda rule: functools.partial(series("1/x"), series(rule)), -1),
    ],
)
def test_a_failed_search_for_the_lowest_term_can_be_repeated(use: Any, wanted: object) -> None:
    rule = failing_once(0, KeyError())
    build = use(lambda n: rule(n) - 6)
    with pytest.raises(KeyError):
        build()
    assert build().valuation() == wanted


def test_a_root_beyond_the_budget_is_undecided() -> None:
    with seriatim.budget(0.05), pytest.raises(seriatim.BudgetError):
        series(lambda n: 0).sqrt()


def test_format_raises_the_exception_of_a_callback() -> None:
    number = seriatim.Qp(11).from_digits(failing_once(0, KeyError()))
    coefficient = seriatim.Qp(11).from_digits(failing_once(0, KeyError()))
    for text, wanted in (
        (lambda: number.format(2), "6 + 7*11 + O(11^2)"),
        (lambda: series([coefficient]).format(1, 2), "83 + O(11^2)"),
    ):
        with pytest.raises(KeyError):
            text()
        assert wanted in text()
