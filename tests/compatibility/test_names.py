"""The release's names, signatures and members, as surface.json records them. Additions are allowed."""

import dataclasses
import importlib
import pkgutil

import pytest

import orbitalshrink
from orbitalshrink import InputError, Status, solve, toolbox

from .samples import INSTANCES, samples, triangle
from .surface import json_breaks, recorded, signature_breaks

# These may stop at a solution that they cannot prove.
HEURISTICS = {"first-fit", "restricted", "repair", "core", "memetic", "rgvns"}
# These defaults decide how an answer is searched for, and are now the solver's choice. Each can still be passed.
LEFT_TO_THE_SOLVER = "threads=1, seed=0, engine='scip'", "threads=..., seed=..., engine=..."


@pytest.mark.parametrize("module_name", recorded("names"))
def test_each_name_is_exported_and_takes_the_same_calls(module_name):
    module = importlib.import_module(module_name)
    names = recorded("names")[module_name]
    if "solve" in names:
        names["solve"] = names["solve"].replace(*LEFT_TO_THE_SOLVER)
    assert names.keys() - set(module.__all__) == set()
    values = {name: getattr(module, name) for name in names}
    breaks = {name: signature_breaks(text, values[name]) for name, text in names.items() if text}
    assert {name: found for name, found in breaks.items() if found} == {}


@pytest.mark.parametrize("owner", recorded("members"))
def test_each_object_keeps_its_members(owner):
    sample, members = samples()[owner], recorded("members")[owner]
    if owner.isidentifier():
        assert isinstance(sample, getattr(orbitalshrink, owner, None) or getattr(toolbox, owner))
    if fields := members.get("fields"):
        assert [field.name for field in dataclasses.fields(sample) if field.name in fields] == fields
    assert [name for name in members.get("attributes", ()) if not hasattr(sample, name)] == []
    for name, text in members.get("methods", {}).items():
        assert signature_breaks(text, getattr(sample, name)) == [], name


def test_the_packages_dataclasses_stay_frozen():
    for owner, members in recorded("members").items():
        if "fields" in members and owner in orbitalshrink.__all__:
            with pytest.raises(AttributeError):
                setattr(samples()[owner], members["fields"][0], None)


def test_constants_and_base_classes():
    assert {name: Status[name] for name in recorded("statuses")} == recorded("statuses")
    assert set(recorded("engines")) <= set(toolbox.ENGINES)
    assert set(recorded("quantity columns")) <= set(toolbox.QUANTITY_COLUMNS)
    assert issubclass(InputError, ValueError)
    assert issubclass(orbitalshrink.Link, orbitalshrink.Bounds)
    assert issubclass(orbitalshrink.Shrunk, orbitalshrink.Shrinking)
    assert isinstance(orbitalshrink.Undecided(), orbitalshrink.Verdict)


@pytest.mark.parametrize("engine", recorded("engines"))
def test_each_engine_solves(engine):
    result = solve(triangle(), "none", engine=engine)
    assert (result.status, result.objective, result.route) == ("optimal", 2, "engine")


@pytest.mark.parametrize("slave", recorded("plug-in classes"))
def test_a_plug_in_is_chosen_by_name_by_class_or_as_an_object(slave):
    build, optimum = INSTANCES[slave]
    path = recorded("plug-in classes")[slave]
    plugin = pkgutil.resolve_name(path)
    for choice in (slave, plugin, plugin(), ":".join(path.rsplit(".", 1))):
        result = solve(build(), slave=choice)
        assert (result.status, result.objective) == ("optimal", optimum)


@pytest.mark.parametrize("slave", recorded("slave options"))
def test_each_method_solves(slave):
    build, optimum = INSTANCES[slave]
    for method in recorded("slave options")[slave]["method"]:
        result = solve(build(), slave, method=method)
        assert result.objective == optimum, method
        assert result.status == "optimal" or method in HEURISTICS, method


@pytest.mark.parametrize("slave", recorded("slave options"))
def test_each_value_of_a_slave_option_is_taken(slave):
    build, optimum = INSTANCES[slave]
    choices = recorded("slave options")[slave]
    settings = [{option: value} for option in choices if option != "method" for value in choices[option]]
    settings += {
        "binpack": [{"max_patterns": "50"}, {"preprocessing": "reduction,lifting"}],
        "cutting2d": [{"pricing": "greedy,exact"}],
    }.get(slave, [])
    for options in settings:
        assert solve(build(), slave, slave_options=options).objective == optimum, options
    with pytest.raises(InputError):
        solve(build(), slave, method="no such method")


@pytest.mark.parametrize("slave", ["cpsat", "mip"])
@pytest.mark.parametrize("cuts", ["on", "off"])
def test_the_generic_slaves_take_their_option(slave, cuts):
    result = solve(triangle(), slave, slave_options={"cuts": cuts})
    assert (result.status, result.objective, result.route) == ("optimal", 2, slave)


@pytest.mark.parametrize(
    ("function", "is_kept"),
    [
        (lambda a, b=1, *, c=2: None, True),
        (lambda a=0, b=1, c=2, d=3, *, e=4: None, True),
        (lambda x, b=1, *, c=2: None, False),
        (lambda a, d=0, b=1, *, c=2: None, False),
        (lambda a, *, b=1, c=2: None, False),
        (lambda a, /, b=1, *, c=2: None, False),
        (lambda a, b, *, c=2: None, False),
        (lambda a, b=1, *, c=3: None, False),
        (lambda a, b=1: None, False),
        (lambda a, b=1, *, c=2, d: None, False),
    ],
)
def test_the_comparison_of_signatures_allows_only_additions(function, is_kept):
    assert (signature_breaks("(a, b=1, *, c=2)", function) == []) == is_kept


def test_the_comparison_of_json_allows_only_additions():
    shape = {"rows": [{"count": "integer"}]}
    assert json_breaks(shape, {"rows": [{"count": 1, "new": 2}], "new": 3}) == []
    for broken in ({}, {"rows": None}, {"rows": [{}]}, {"rows": [{"count": 1.5}]}, {"rows": [{"count": True}]}):
        assert json_breaks(shape, broken)
