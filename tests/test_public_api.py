"""What is promised for good. A release may add to these fixtures, and must take nothing away."""

import ast
import dataclasses
import inspect
import json
from itertools import pairwise

import click
import pytest
from click.testing import CliRunner

import bpc
from bpc.cli import main
from tests.support.paths import FIXTURES

# Of the classes that plug-ins get, the manual promises only these members.
PROMISED_ONLY = {
    "Cut": "coefficient lower orders thresholds upper weights",
    "Decisions": "apart max_batches min_batches rows together",
    "FractionalSolution": "batches decisions duals oracle togetherness values",
    "PricingProblem": "allows batch_dual cut_duals cuts deadline decisions duals farkas features "
    "group lengths oracle reduced_cost reduced_costs support tolerance",
}
MADE_BY_THE_SOLVER = {
    "Features",
    "FractionalSolution",
    "PricingProblem",
    "RouteModel",
    "PluginError",
}
TIMED = str(FIXTURES / "instance-timed-format-1.json")
JSON_OUTPUTS = {
    "solve": ["--example"],
    "route": [TIMED, "--park-capacity", "4", "--park-pace", "0.25"],
    "check": [TIMED, str(FIXTURES / "plan-schedule-format-1.json")],
    "compare": [TIMED, "--time-limit", "1"],
    "schedule": [TIMED, "--pickers", "2", "--method", "mip"],
    "blocking": [TIMED, "--pickers", "3", "--method", "priority"],
    "deliver": [TIMED, "--pickers", "2", "--vehicles", "2", "--time-limit", "0"],
    "bench": [TIMED, "--versus", "--seed 1"],
    "replay": [str(FIXTURES / "recording-format-1.jsonl")],
    "inspect": [TIMED],
    "routing-table": ["--lists", "1"],
}


def signature(function):
    found = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in found.parameters.values()]
    return str(found.replace(parameters=bare, return_annotation=found.empty))


def python_lines():
    for name in bpc.__all__:
        thing = getattr(bpc, name)
        if inspect.ismodule(thing):
            yield from (f"{name}.{each}{signature(vars(thing)[each])}" for each in thing.__all__)
            continue
        yield name if name in MADE_BY_THE_SOLVER else f"{name}{signature(thing)}"
        if inspect.isclass(thing):
            fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
            members = {*vars(thing), *(field.name for field in fields)}
            members &= set(PROMISED_ONLY.get(name, "").split()) or members
            for member in sorted(member for member in members if member[0] != "_"):
                value = vars(thing).get(member)
                yield f"    .{member}{signature(value) if inspect.isfunction(value) else ''}"


def command_lines():
    for name, command in main.commands.items():
        yield f"bpc {name}"
        for option in (each for each in command.params if isinstance(each, click.Option)):
            words = [*option.opts, *option.secondary_opts]
            if isinstance(option.type, click.Choice):
                words.append("|".join(option.type.choices))
            if isinstance(option.default, str | int | float) and not option.is_flag:
                words.append(f"= {option.default}")
            yield "    " + " ".join(words)


def keys_of(value, path=""):
    if isinstance(value, list):
        for item in value:
            yield from keys_of(item, f"{path}[]")
    elif isinstance(value, dict):
        yield f"    {path or 'top'}: {' '.join(value)}"
        for key, member in value.items():
            yield from keys_of(member, f"{path}.{key}".lstrip("."))


def json_lines():
    for name, arguments in JSON_OUTPUTS.items():
        printed = CliRunner().invoke(main, [name, *arguments, "--json"], catch_exceptions=False)
        yield f"bpc {name} --json"
        yield from dict.fromkeys(keys_of(json.loads(printed.stdout)))


def choices_of(lines):
    """By command and option. A further choice gets a further line, so that no line changes."""
    options = {}
    for line in lines:
        if not line.startswith(" "):
            command = line
        option, _, choices = line.strip().partition(" ")
        options.setdefault((command, option), set()).update(choices.split("|"))
    return options


def widens(new, old):
    """Whether each call of the old signature means the same with the new one."""

    def parameters(line):
        signature = line[line.index("(") :].replace("<factory>", "...")
        found = ast.parse(f"def f{signature}: ...").body[0].args
        defaults = [None] * (len(found.args) - len(found.defaults)) + found.defaults
        named = zip(found.args + found.kwonlyargs, defaults + found.kw_defaults, strict=True)
        return [one.arg for one in found.args], {one.arg: to and ast.dump(to) for one, to in named}

    (old_order, old_defaults), (order, defaults) = parameters(old), parameters(new)
    return (
        order[: len(old_order)] == old_order
        and all(
            name in defaults and to in (None, defaults[name]) for name, to in old_defaults.items()
        )
        and all(defaults[name] for name in defaults.keys() - old_defaults.keys())
    )


def without_widened(pinned):
    """A signature that gains arguments, or an object keys, gets a further line below its own."""

    def is_widened(line, following):
        if "(" in line:
            return following.startswith(line.partition("(")[0] + "(") and widens(following, line)
        words = iter(following.split())
        return ": " in line and all(word in words for word in line.split())

    return [line for line, below in pairwise([*pinned, ""]) if not is_widened(line, below)]


def test_a_signature_may_only_gain_optional_arguments():
    assert widens("f(a, b=None, c=1, d=2, *, e=3)", "f(a, b, c=1)")
    for new in "f(b, a, c=1)", "f(a, b, c=2)", "f(a, b)", "f(a, b, c=1, *, d)", "f(a, b, *, c=1)":
        assert not widens(new, "f(a, b, c=1)")


@pytest.mark.parametrize(
    ("name", "lines"), [("python", python_lines), ("commands", command_lines), ("json", json_lines)]
)
def test_the_interface_is_the_promised_one(name, lines):
    pinned = (FIXTURES / f"interface-{name}.txt").read_text().splitlines()
    if name == "commands":
        assert choices_of(lines()) == choices_of(pinned)
    else:
        assert list(lines()) == without_widened(pinned)


def test_every_json_output_is_pinned():
    commands = main.commands.items()
    with_json = {name for name, each in commands if any("--json" in p.opts for p in each.params)}
    assert with_json == set(JSON_OUTPUTS)


def test_a_saved_instance_opens_whole(tmp_path):
    instance = bpc.read(TIMED)
    assert instance.limits == {"capacity": 4, "max_items": 8, "max_orders": 2, "max_volume": 3}
    assert instance.layout == bpc.Layout([0, 3, 6], [0, 10, 20], (1, -2), [2.5, 3, 5.5], [(6, 0)])
    assert instance.orders[0] == bpc.Order("a", {"bolt": 2, "nut": 4}, 2.5, 1, 4, (3, 4))
    bpc.write(instance, tmp_path / "again.json")
    assert (tmp_path / "again.json").read_bytes() == (FIXTURES / TIMED).read_bytes()


@pytest.mark.parametrize("kind", ["blocking", "delivery", "parking", "schedule"])
def test_a_saved_plan_opens_whole_and_is_still_valid(kind):
    file, instance = FIXTURES / f"plan-{kind}-format-1.json", bpc.read(TIMED)
    assert bpc.read_plan(file).to_dict() == json.loads(file.read_text())
    if kind == "parking":  # a single tour ignores the cart's limits
        instance = bpc.Instance(instance.layout, instance.locations, instance.orders)
    bpc.check(instance, file)


def test_a_seed_and_threads_may_be_true_as_in_the_first_release():
    assert bpc.solve(bpc.example(), seed=True, threads=True).cost == 562
