"""What every MIP here needs from SCIP: a quiet model, a solve that stops in time, exact rows."""

import ctypes
import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from pyscipopt import SCIP_EVENTTYPE, SCIP_STAGE, Model, quicksum, scip

from pricing.deadline import Deadline

Linear = Any
"""A variable, a linear expression or a number."""

_DIGIT = 1 << 12
_WATCHED = (
    SCIP_EVENTTYPE.PRESOLVEROUND,
    SCIP_EVENTTYPE.NODEFOCUSED,
    SCIP_EVENTTYPE.LPEVENT,
    SCIP_EVENTTYPE.NODESOLVED,
    SCIP_EVENTTYPE.BESTSOLFOUND,
)


def new_model(name: str) -> Model:
    model = Model(name)
    model.hideOutput()
    model.setParams({"misc/catchctrlc": False, "numerics/feastol": 1e-7, "lp/threads": 1})
    return model


def optimize(
    model: Model,
    deadline: Deadline,
    cutoff: float = math.inf,
    watch: Callable[[], None] = lambda: None,
) -> float:
    """Look for solutions below `cutoff`, and return `proven_bound`.

    `watch` is called after each LP, node and better solution. Call this once for each model.
    """
    if deadline.expired:
        return -math.inf
    failures: list[BaseException] = []

    def on_event(_model: Model, _event: object) -> None:
        try:
            watch()
        except BaseException as failure:  # SCIP would print it and lose it
            failures.append(failure)
        if failures or deadline.expired:
            model.interruptSolve()

    model.attachEventHandlerCallback(on_event, _WATCHED)
    model.setParam("limits/time", min(deadline.remaining, model.getParam("limits/time")))
    if cutoff < math.inf:
        model.setObjlimit(cutoff)
    solve_until(model, deadline)
    if failures:
        raise failures[0]
    return proven_bound(model, cutoff)


def solve_until(model: Model, deadline: Deadline) -> None:
    """The deadline also ends an LP, during which SCIP calls nobody back."""

    def interrupt() -> None:
        # Earlier, SCIP may be half way through making its LP. It frees it only with the model.
        if model.getStage() == SCIP_STAGE.SOLVING and (interrupt_lp := _lp_interrupter()):
            interrupt_lp(_pointer_in(model.to_ptr(give_ownership=False), b"scip"), True)

    with deadline.interrupting(interrupt):
        model.optimizeNogil()


@cache
def _lp_interrupter() -> Any:
    """PySCIPOpt does not wrap it. None where the system does not find it through PySCIPOpt."""
    prototype = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_uint)
    try:
        return prototype(("SCIPinterruptLP", ctypes.CDLL(scip.__file__)))
    except (AttributeError, OSError):
        return None


def _pointer_in(capsule: object, name: bytes) -> Any:
    prototype = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    return prototype(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, name)


def proven_bound(model: Model, cutoff: float) -> float:
    """No solution is below this, up to SCIP's tolerances. Beyond the cutoff nothing is known."""
    if model.getStatus() == "infeasible":
        return cutoff
    bound = float(model.getDualbound())
    return min(cutoff, math.copysign(math.inf, bound) if model.isInfinity(abs(bound)) else bound)


def solutions_below(model: Model, cutoff: float) -> list[Any]:
    """The best first. SCIP also keeps solutions that miss the cutoff."""
    return [found for found in model.getSols() if model.getSolObjVal(found) < cutoff]


def add_knapsack(model: Model, items: Sequence[tuple[int, Linear]], capacity: int) -> None:
    """The (weight, binary) items fit the capacity exactly, however large the numbers.

    SCIP's tolerance is relative, so large weights are added digit by digit, with a carry.
    """
    carry: Linear = 0
    while max(capacity, *(weight for weight, _ in items)) >= _DIGIT:
        digits = quicksum(weight % _DIGIT * chosen for weight, chosen in items) + carry
        carry = model.addVar(vtype="I", ub=len(items))
        model.addCons(digits - _DIGIT * carry <= capacity % _DIGIT)
        items, capacity = [(w // _DIGIT, chosen) for w, chosen in items], capacity // _DIGIT
    model.addCons(quicksum(weight * chosen for weight, chosen in items) + carry <= capacity)
