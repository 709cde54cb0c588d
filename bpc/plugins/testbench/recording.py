"""The pricing problems of a solve, in a file of JSON lines: a header, then one problem a line."""

import json
import logging
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from instances.errors import InputError, in_file, shown
from instances.files import FilePath, lines_of, read_text
from instances.formats import native
from instances.model import Instance
from instances.size_limits import RESULT_BYTES
from instances.writing import write_text
from pricing.cut import Cut
from pricing.decisions import Decisions
from pricing.oracle import Oracle
from pricing.problem import PricingProblem
from pricing.routing.policies import ALIASES, POLICIES, Policy, policy_named

FORMAT = 1
_KIND = "pricing problems"
_REMEDY = "Record it again with bpc solve --record."


@dataclass(frozen=True)
class Recording:
    instance: Instance
    policy: Policy
    problems: Sequence[PricingProblem]

    def afresh(self, threads: int = 1) -> list[PricingProblem]:
        """The problems on an oracle of their own, whose cache is empty."""
        oracle = Oracle(self.instance, policy=self.policy, threads=threads)
        return [replace(problem, oracle=oracle) for problem in self.problems]


def write_recording(recording: Recording, path: FilePath) -> None:
    """With as many problems as `open_recording` takes."""
    header = {
        "format": FORMAT,
        "kind": _KIND,
        "problems": len(recording.problems),
        "policy": recording.policy.name,
        "instance": json.loads(native.dump(recording.instance)),
    }
    lines, size = list[str](), len(_line(header))
    for problem in recording.problems:
        line = _line(_problem_to_dict(problem))
        if (size := size + len(line)) > RESULT_BYTES.most:
            logging.getLogger(__name__).warning(
                "%s is full, and holds the first %d problems.", path, len(lines)
            )
            break
        lines.append(line)
    write_text(path, "".join([_line(header | {"problems": len(lines)}), *lines]))


def _line(row: dict[str, Any]) -> str:
    return json.dumps(row, separators=(",", ":")) + "\n"


def _problem_to_dict(problem: PricingProblem) -> dict[str, Any]:
    return {
        "duals": problem.duals.tolist(),
        "batch_dual": problem.batch_dual,
        "cuts": [_cut_to_dict(cut) for cut in problem.cuts],
        "cut_duals": problem.cut_duals.tolist(),
        "decisions": vars(problem.decisions)
        | {"rows": [_cut_to_dict(row) for row in problem.decisions.rows]},
        "farkas": problem.farkas,
        "tolerance": problem.tolerance,
        "support": problem.support,
    }


def _cut_to_dict(cut: Cut) -> dict[str, Any]:
    return {key: value for key, value in vars(cut).items() if value not in (-math.inf, math.inf)}


def open_recording(path: FilePath, policy: Policy | None = None) -> Recording:
    """The file has only the name of the user's own `policy`: reading never runs code."""
    numbered = enumerate(lines_of(read_text(path, RESULT_BYTES)), start=1)
    lines = [line for line in numbered if not line[1].isspace()]
    with _reading(path, lines[0][0], "the header of a recording"):
        header = json.loads(lines[0][1])
        _require(header["kind"] == _KIND)
        if header["format"] > FORMAT:
            raise InputError(
                f"this recording has the newer format {header['format']}. Upgrade jobprp."
            )
        instance = native.parse(json.dumps(header["instance"]), None)
        oracle = Oracle(instance, policy=_policy(header["policy"], policy))
        expected = int(header["problems"])
    problems = []
    for number, line in lines[1:]:
        with _reading(path, number, "a pricing problem"):
            problems.append(_problem(json.loads(line), oracle))
    if len(problems) != expected:
        cause = f"the file holds {len(problems)} problems, but its header says {expected}."
        raise InputError(f"{cause} {_REMEDY}", path, lines[-1][0])
    return Recording(instance, oracle.policy, problems)


def _policy(name: str, given: Policy | None) -> Policy:
    _require(isinstance(name, str))
    if given is None and name in (*POLICIES, *ALIASES):
        return policy_named(name)
    if given is None or given.name != name:
        raise InputError(
            f"this was recorded under the routing {shown(name)}. Give it as policy= in Python."
        )
    return given


def _problem(row: dict[str, Any], oracle: Oracle) -> PricingProblem:
    """Kernels check no indices, so everything that they will read is checked here."""

    def orders(values: Any) -> tuple[int, ...]:
        _require(all(type(order) is int and 0 <= order < oracle.order_count for order in values))
        _require(0 < len(values) == len(set(values)))
        return tuple(values)

    def counts(values: Any, least: int) -> tuple[int, ...]:
        _require(values and all(type(count) is int and least <= count < 2**53 for count in values))
        return tuple(values)

    def pairs(values: Any) -> tuple[tuple[int, int], ...]:
        return tuple((first, second) for first, second in map(orders, values))

    def to_cut(cut: Any) -> Cut:
        _require(len(cut["weights"]) == len(cut["orders"]))
        return Cut(
            orders(cut["orders"]),
            counts(cut["weights"], 0),
            counts(cut["thresholds"], 1),
            float(cut.get("lower", -math.inf)),
            float(cut.get("upper", math.inf)),
        )

    cuts, decisions = tuple(map(to_cut, row["cuts"])), row["decisions"]
    problem = PricingProblem(
        oracle,
        np.array(row["duals"], np.float64).reshape(oracle.order_count),
        float(row["batch_dual"]),
        cuts,
        np.array(row["cut_duals"], np.float64).reshape(len(cuts)),
        Decisions(
            pairs(decisions["together"]),
            pairs(decisions["apart"]),
            int(decisions["min_batches"]),
            int(decisions["max_batches"]),
            tuple(map(to_cut, decisions.get("rows", ()))),
        ),
        bool(row["farkas"]),
        float(row["tolerance"]),
        tuple(map(orders, row["support"])),
    )
    numbers = [*problem.duals, *problem.cut_duals, problem.batch_dual, problem.tolerance]
    _require(np.isfinite(numbers).all())
    return problem


def _require(condition: object) -> None:
    if not condition:
        raise ValueError


@contextmanager
def _reading(path: FilePath, line: int, expected: str) -> Iterator[None]:
    try:
        with in_file(path):
            yield
    except InputError as error:
        raise InputError(error.message, path, line) from None
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
        raise InputError(f"this line is not {expected}. {_REMEDY}", path, line) from None
