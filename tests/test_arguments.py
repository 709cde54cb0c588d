"""Each argument of each public function, class and method refuses values of the wrong kind."""

import inspect
from dataclasses import fields
from functools import partial

import numpy as np
import pytest

import bpc
from bpc.comparison.rows import JOINT, Row
from bpc.operations.recipes import RECIPES
from pricing.oracle import Oracle
from tests.support.paths import FIXTURES
from tests.test_public_api import MADE_BY_THE_SOLVER, PROMISED_ONLY, TIMED

RECORDING = FIXTURES / "recording-format-1.jsonl"
SAMPLES = {
    "object": object(),
    "text": "no such thing",
    "fraction": 1.5,
    "list": [object()],
    "mapping": {object(): object()},
    "function": lambda *_: None,
    "array": np.array([[0.5, 2.5, 3.5]] * 2),
}
# What an annotation lets in. A value that it does not name must be refused.
ADMITS = {"text": ("str", "FilePath"), "fraction": ("float", "Quantity"), "function": ("Callable",)}
ADMITTED = {
    "Location.stock": "fraction",
    **dict.fromkeys(["Location.node", "Location.floor"], "object fraction function"),  # any label
    **dict.fromkeys(["Shift.minutes.items", "Shift.minutes.length"], "array"),
}
# A plug-in's answers are judged when it returns them, in tests/bpc/plugins/test_guards.py.
ANSWERS = {"Cut", "Decisions", "PricingResult"}
ERRORS = {"CheckError", "InputError"}


@pytest.fixture(scope="module")
def calls():
    """By name: what to call, with arguments that it takes."""
    wave = bpc.read(TIMED)
    plain = bpc.Instance(
        bpc.Layout([0, 3], [0, 9], (0, 0)),
        [bpc.Location("a", 3, 4)],
        [bpc.Order("o", ["a"], due=3, customer=(1, 1))],
    )
    plan, timed = bpc.solve(plain), bpc.read_plan(FIXTURES / "plan-schedule-format-1.json")
    shift, fleet, model = bpc.Shift(1), bpc.Fleet(1), bpc.route_model(plain)
    comparison = bpc.Comparison(plain, (Row(JOINT, plan, None),))
    oracle = Oracle(wave)
    problem = bpc.PricingProblem(oracle, np.zeros(len(wave.orders)))
    on_plain = "blocking compare route route_model solve state_space plot.layout plot.zones"
    records = [plan, plan.batches[0], plan.batches[0].picks[0], plan.trace[0], comparison]
    records += bpc.state_space(plain), bpc.BestBatch("optimal", None, 0, 0)
    records += bpc.PricerReport("", 1, 1, 1, 0, 0), shift, fleet, bpc.Parking(2, 0.5)
    records += plain, plain.layout, plain.locations[0], plain.orders[0]
    given = {name: {"instance": plain} for name in on_plain.split()}
    given |= {
        type(one).__name__: {
            field.name: getattr(one, field.name) for field in fields(one) if field.init
        }
        for one in records
    }
    given |= {
        "Boxes": {"sizes": {"a": (1, 1)}, "max_weight": 3},
        "best_batch": {"instance": plain, "profits": [99]},
        "check": {"instance": plain, "plan": plan},
        "check_pricer": {"pricer": "vnd", "problems": 1},
        "deliver": {"instance": plain, "shift": shift, "fleet": fleet},
        "example": {},
        "floor_plan": {"ways": [[0, 1], [1, 0]], "names": ["a", "b"], "depot": "a"},
        "generate": {},
        "plot.bounds": {"result": plan},
        "plot.gantt": {"instance": wave, "result": timed},
        "plot.tours": {"instance": plain, "result": plan},
        "read": {"path": TIMED},
        "read_plan": {"path": FIXTURES / "plan-format-1.json"},
        "read_recording": {"recording": RECORDING},
        "replay": {"recording": RECORDING},
        "schedule": {"instance": plain, "shift": shift},
        "tour_length": {"lengths": problem.lengths, "batch": [0]},
        "write": {"instance": plain, "path": "wave.json"},
        "write_report": {"instance": plain, "result": plan, "folder": "report"},
    }
    found = {name: (public(name), arguments) for name, arguments in given.items()}
    return found | {
        "Comparison.save": (comparison.save, {"folder": "report"}),
        "Cut.coefficient": (bpc.Cut((0,), (1,), (1,)).coefficient, {"batch": [0]}),
        "PricingProblem.allows": (problem.allows, {"batch": [0]}),
        "PricingProblem.group": (problem.group, {"order": 0}),
        "PricingProblem.reduced_cost": (problem.reduced_cost, {"batch": [0]}),
        "PricingProblem.reduced_costs": (problem.reduced_costs, {"batches": [[0]]}),
        "Result.save": (plan.save, {"path": "plan.json"}),
        "Result.save_trace": (plan.save_trace, {"path": "trace.csv"}),
        "RouteModel.solve": (model.solve, {}),
        "RouteModel.walks": (model.walks, {"start": (0, 0), "end": (3, 0)}),
        "Shift.minutes": (shift.minutes, {"items": 1, "length": 1}),
        "oracle.cost": (oracle.cost, {"batch": [0]}),
        "oracle.costs": (oracle.costs, {"batches": [[0]]}),
        "oracle.fits": (oracle.fits, {"batch": [0]}),
    }


def public(name):
    module, _, name = name.rpartition(".")
    return getattr(getattr(bpc, module) if module else bpc, name)


def public_names():
    for name in bpc.__all__:
        thing = getattr(bpc, name)
        if inspect.ismodule(thing):
            yield from (f"{name}.{each}" for each in thing.__all__)
        elif name not in MADE_BY_THE_SOLVER | ANSWERS | ERRORS:
            yield name
        for member, value in vars(thing).items() if inspect.isclass(thing) else ():
            is_promised = member[0] != "_" and member in PROMISED_ONLY.get(name, member).split()
            if (
                is_promised
                and inspect.isfunction(value)
                and len(inspect.signature(value).parameters) > 1
            ):
                yield f"{name}.{member}"


def faults_of(name, function, arguments, parameters):
    for parameter in parameters:
        annotation = str(parameter.annotation)
        for kind, value in SAMPLES.items():
            if any(word in annotation for word in ADMITS.get(kind, ())):
                continue
            if kind in ADMITTED.get(f"{name}.{parameter.name}", "").split():
                continue
            try:
                function(**arguments | {parameter.name: value})
                yield f"{parameter.name} takes the {kind}"
            except bpc.InputError:
                pass
            except Exception as error:
                yield f"{parameter.name} meets the {kind} with {error!r:.80}"


@pytest.mark.parametrize("name", [*public_names(), "oracle.cost", "oracle.costs", "oracle.fits"])
def test_a_value_of_the_wrong_kind_gets_one_clear_error(name, calls, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function, arguments = calls[name]
    parameters = inspect.signature(function).parameters.values()
    named = [each for each in parameters if each.kind is not each.VAR_KEYWORD]
    assert list(faults_of(name, function, arguments, named)) == []


@pytest.mark.parametrize("recipe", RECIPES)
def test_so_does_one_for_a_recipe(recipe):
    parameters = inspect.signature(RECIPES[recipe]).parameters.values()
    needed = {each.name: 10 for each in parameters if each.default is each.empty}
    needed |= {"capacity": 30} if "capacity" in needed else {}
    assert list(faults_of(recipe, partial(bpc.generate, recipe=recipe), needed, parameters)) == []


@pytest.mark.parametrize("name", ["Batch", "Result", "Shift.minutes", "check_pricer", "solve"])
def test_numpy_s_numbers_and_flags_are_as_good_as_python_s(name, calls):
    function, arguments = calls[name]
    kinds = {"int": np.int32(1), "float": np.float32(5), "bool": np.False_}
    parameters = inspect.signature(function).parameters.values()
    declared = {each.name: str(each.annotation).removeprefix("<class '") for each in parameters}
    given = {
        key: to for key in declared for kind, to in kinds.items() if declared[key].startswith(kind)
    }
    assert given
    assert function(**arguments | given) is not None


@pytest.mark.parametrize("off", [False, 0, None, [], np.False_])
def test_what_switched_the_heuristics_off_in_the_first_release_still_does(off):
    result = bpc.solve(bpc.example(), heuristics=off, enumeration=0, strong_branching=1)
    assert result.cost == 562
    assert not any(part.name.startswith("heuristic") for part in result.statistics.components)
