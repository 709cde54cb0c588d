"""A deadline ends SCIP in the middle of an LP."""

import threading

import numpy as np
import pytest
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, quicksum

from pricing import scip
from pricing.deadline import Deadline
from tests.support.processes import linux_only


def dense_lp(size=60):
    model, random = scip.new_model("dense"), np.random.default_rng(0)
    model.setPresolve(SCIP_PARAMSETTING.OFF)
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    columns = [model.addVar(obj=1) for _ in range(size)]
    for row in random.random((size, size)).tolist():
        model.addCons(quicksum(a * x for a, x in zip(row, columns, strict=True)) >= 1)
    return model


def pivots_if_another_thread_stops_it():
    """The deadline expires once SCIP has taken a row into its LP, and so asks nobody again."""
    model, deadline = dense_lp(), Deadline()

    def expire(*_):
        (thread := threading.Thread(target=deadline.expire)).start()
        thread.join()

    model.attachEventHandlerCallback(expire, [SCIP_EVENTTYPE.ROWADDEDLP])
    scip.solve_until(model, deadline)
    return model.getNLPIterations(), model.getStatus(), scip.proven_bound(model, np.inf)


@linux_only
def test_the_lp_stops_and_claims_nothing():
    scip.optimize(whole := dense_lp(), Deadline())
    pivots, status, bound = pivots_if_another_thread_stops_it()
    assert pivots <= 1 < whole.getNLPIterations()
    assert status in ("userinterrupt", "timelimit")
    assert bound < whole.getObjVal()


def test_without_the_symbol_the_lp_runs_to_its_end(monkeypatch):
    monkeypatch.setattr(scip.scip, "__file__", np._core._multiarray_umath.__file__)
    monkeypatch.setattr(scip, "_lp_interrupter", scip._lp_interrupter.__wrapped__)
    assert pivots_if_another_thread_stops_it()[1] == "optimal"


def test_a_model_is_left_alone_once_its_solve_has_ended():
    model, deadline = dense_lp(3), Deadline()
    assert scip.optimize(model, deadline) == pytest.approx(model.getObjVal())
    model.free()
    assert deadline._interrupts == []
    deadline.expire()
