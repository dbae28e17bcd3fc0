"""Pricers from outside: the manual's example, the ways to name one, and the blame for each fault."""

import math
from pathlib import Path

import numpy as np
import pytest

from benchmarks.instances.examples import binary
from benchmarks.instances.oracles import assert_solves, feasible_points
from benchmarks.instances.shapes import generate
from examples.bin_pricer import BinPricer
from orbitalshrink import SlaveError, read, solve
from orbitalshrink.base import loading
from orbitalshrink.cli.main import main
from orbitalshrink.pricing.chain import PricerChain
from orbitalshrink.pricing.registry import pricer_types
from orbitalshrink.toolbox import Priced, PricingRequest

EXAMPLES = Path(__file__).parent.parent.parent / "examples"
BIN = binary([[3, 4, 5, -8]], 0, row_upper=0)
REQUEST = PricingRequest(np.array([3.0, 4, 6, -1]), BIN.lower, BIN.upper)


def answering(answer):
    class Mine(BinPricer):
        def price(self, request):
            return answer(request)

    return Mine


def test_the_example_against_enumeration(seeds):
    for seed in seeds(30):
        rng = np.random.default_rng(seed)
        block = binary([[*rng.integers(0, 20, 7), -40]], 0, row_upper=rng.integers(3))
        chance, profits = rng.random(8), rng.normal(0.5, 1, 8)
        request = PricingRequest(profits, 1.0 * (chance < 0.2), 1.0 * (chance < 0.9))
        points = feasible_points(block)
        points = points[((points >= request.lower) & (points <= request.upper)).all(axis=1)]
        priced = PricerChain(block, pricer_types(BinPricer)[:1]).price(request)
        assert not priced.gave_up, seed
        assert priced.bound == pytest.approx((points @ profits).max(initial=-math.inf)), seed


def test_a_named_pricer_prices_the_solve():
    requests = []

    class Counting(BinPricer):
        def price(self, request):
            requests.append(request)
            return super().price(request)

    model = read(EXAMPLES / "bins.lp")
    assert_solves(solve(model, "blocks", slave_options={"pricer": Counting}), model, 11)
    assert requests


def test_a_named_pricer_that_fits_nothing_gets_a_warning(caplog):
    result = solve(generate("resources", 0, items=8), "blocks", slave_options={"pricer": BinPricer})
    assert result.status == "optimal" and "pricer 'BinPricer' supports none" in caplog.text


def test_installed_pricers_come_first_and_broken_ones_are_skipped(tmp_path, monkeypatch, caplog):
    (tmp_path / "outside-1.dist-info").mkdir()
    (tmp_path / "outside-1.dist-info" / "METADATA").write_text("Name: outside\nVersion: 1\n")
    (tmp_path / "outside-1.dist-info" / "entry_points.txt").write_text(
        "[orbitalshrink.pricers]\n"
        "absent = no_such_module:Pricer\nbad = outside_pricers:Bad\ngood = examples.bin_pricer:BinPricer\n"
    )
    (tmp_path / "outside_pricers.py").write_text("class Bad:\n    price = supports = lambda *_: 1 / 0\n")
    monkeypatch.syspath_prepend(tmp_path)
    scans, scan = [], loading.entry_points
    monkeypatch.setattr(loading, "entry_points", lambda: scans.append(1) or scan())

    types = pricer_types()
    assert [PricerChain(BIN, types).first.plugin.name for _ in range(2)] == ["good", "good"]
    assert caplog.text.count("'absent' cannot be loaded") == caplog.text.count("'bad' raised ZeroDivisionError") == 1
    assert "binpack" in loading.registered("orbitalshrink.slaves") and len(scans) == 1
    with pytest.raises(SlaveError, match="pricer 'bad' raised ZeroDivisionError"):
        PricerChain(BIN, pricer_types("bad")).price(REQUEST)


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda _: Priced([np.ones(4)]), "does not solve its block: row 'r0' is 4"),
        (lambda _: Priced([[0.5, 0, 0, 1]]), "not an integer"),
        (lambda _: Priced([[1, 1]]), "2 values were given for 4 columns"),
        (lambda _: Priced([[1, 1, 0, 1]]), "column 'x1' is 1, but the request allows 0 to 0"),
        (lambda _: Priced([[1, 0, 1, 1]], bound=7), "the bound 7, but a pattern has profit 8"),
        (lambda _: Priced(bound=math.nan), "NaN"),
        (lambda _: Priced(["pattern"]), "not made of numbers"),
        (lambda _: None, "returned NoneType, not Priced"),
        (lambda _: 1 / 0, r"raised ZeroDivisionError.*test_plugins.py, line"),
    ],
)
def test_each_fault_is_blamed_on_the_pricer(answer, message):
    request = PricingRequest(REQUEST.profits, BIN.lower, np.array([1.0, 0, 1, 1]))
    with pytest.raises(SlaveError, match=f"^pricer 'Mine' .*{message}"):
        PricerChain(BIN, pricer_types(answering(answer))).price(request)


def test_a_bound_must_cover_the_patterns_of_earlier_calls():
    answers = iter([Priced([[1, 0, 1, 1]], bound=8), Priced([[0, 0, 1, 1]], bound=5)])
    chain = PricerChain(BIN, pricer_types(answering(lambda _: next(answers))))
    chain.price(REQUEST)
    with pytest.raises(SlaveError, match="the bound 5, but a pattern has profit 8"):
        chain.price(REQUEST)


@pytest.mark.parametrize("gave_up", [True, False])
def test_a_heuristic_pricer_is_followed_by_an_exact_one(gave_up):
    def careless(request):
        request.profits[:] = 0
        return Priced([[0, 1, 0, 1]], gave_up=gave_up)

    priced = PricerChain(BIN, pricer_types(answering(careless))).price(REQUEST)
    assert [pattern.tolist() for pattern in priced.patterns] == [[1, 0, 1, 1], [0, 1, 0, 1]]
    assert priced.bound == pytest.approx(8) and not priced.gave_up


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("nothing", "there is no pricer 'nothing': choose MODULE:OBJECT or FILE.py:OBJECT"),
        ("missing.py:Mine", "No such file"),
        ("math:pi", "must be a class or a function"),
        ("fractions:Fraction", "needs the methods supports and price"),
    ],
)
def test_a_bad_name_gets_one_line(name, cause, capsys):
    assert main(["solve", str(EXAMPLES / "bins.lp"), "--slave=blocks", f"--slave-option=pricer={name}"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_a_faulty_pricer_ends_the_solve_with_its_name():
    with pytest.raises(SlaveError, match=r"^pricer 'Mine' returned NoneType"):
        solve(EXAMPLES / "bins.lp", "blocks", slave_options={"pricer": answering(lambda _: None)})
