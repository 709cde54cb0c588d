"""SCIP's callbacks, passed on to a `Driver` with SCIP's pitfalls fenced off.

SCIP takes a pricer's silence for a proof, and it swallows exceptions. So once the driver stops
or fails, SCIP is interrupted and every callback answers that it did not run.
"""

from collections.abc import Callable
from typing import Any, Protocol

from pyscipopt import SCIP_EVENTTYPE, SCIP_RESULT, Branchrule, Conshdlr, Eventhdlr, Pricer, Sepa

from bpc.relaxation.restricted import RestrictedMaster
from pricing.scip import solve_until

Answer = dict[str, Any]


class Halt(Exception):  # noqa: N818
    """Raised by a driver to leave SCIP at once. Nothing that SCIP says afterwards counts."""


class Driver(Protocol):
    def start_lp(self) -> None: ...

    def focus(self, number: int) -> None: ...

    def price(self, farkas: bool) -> float | None:
        """Add columns. Adding none claims that there are none. Returns the node's lower bound."""
        ...

    def separate(self) -> bool | None:
        """Returns whether cuts were added, or None to prune the node."""
        ...

    def branch(self) -> bool:
        """Create the children, or return False to prune the node."""
        ...

    def retry(self) -> None:
        """Create one child like the current node, whose LP could not be solved."""
        ...


def run_scip(master: RestrictedMaster, driver: Driver) -> bool:
    """Search the tree. Returns whether it was searched to the end."""
    guard, scip = _Guard(master, driver), master.scip
    scip.includePricer(_Pricer(guard), "batches", "prices batches")
    scip.includeSepa(_Separator(guard), "cuts", "runs the cut families", freq=1)
    scip.setParam("separating/cuts/expbackoff", 1)  # at every depth
    scip.includeBranchrule(_Brancher(guard), "rules", "runs the branching rules", 10**8, -1, 1.0)
    scip.includeEventhdlr(_Focus(guard), "focus", "applies a node's decisions")
    scip.includeConshdlr(_FirstRows(guard), "rows", "restores cuts", needscons=False)
    solve_until(scip, master.oracle.deadline)
    if guard.raised is not None and not isinstance(guard.raised, Halt):
        raise guard.raised
    return guard.raised is None and scip.getStatus() in ("optimal", "infeasible")


class _Guard:
    def __init__(self, master: RestrictedMaster, driver: Driver) -> None:
        self.master, self.driver = master, driver
        self.raised: BaseException | None = None

    def __call__(self, callback: Callable[[], Any], halted: Any = SCIP_RESULT.DIDNOTRUN) -> Answer:
        if self.raised is None:
            try:
                answer = callback()
                return answer if isinstance(answer, dict) else {"result": answer}
            except Halt:
                self.raised = Halt()  # its traceback would keep the whole search in memory
            except BaseException as error:
                self.raised = error
        self.master.scip.interruptSolve()
        return {"result": halted}


class _Guarded:
    def __init__(self, guard: _Guard) -> None:
        self.guard, self.driver, self.master = guard, guard.driver, guard.master


class _Pricer(_Guarded, Pricer):
    def pricerinit(self) -> None:
        self.guard(self.master.transform)

    def pricerredcost(self) -> Answer:
        return self.guard(lambda: self._price(farkas=False))

    def pricerfarkas(self) -> Answer:
        return self.guard(lambda: self._price(farkas=True))

    def _price(self, farkas: bool) -> Answer:
        bound = self.driver.price(farkas)
        if bound is None:
            return {"result": SCIP_RESULT.SUCCESS}
        return {"result": SCIP_RESULT.SUCCESS, "lowerbound": bound / self.master.scale}


class _Separator(_Guarded, Sepa):
    def sepaexeclp(self) -> Answer:
        results = {
            True: SCIP_RESULT.SEPARATED,
            False: SCIP_RESULT.DIDNOTFIND,
            None: SCIP_RESULT.CUTOFF,
        }
        return self.guard(lambda: results[self.driver.separate()])

    def sepaexitsol(self) -> None:
        self.master.release_rows()


class _Brancher(_Guarded, Branchrule):
    # After a halt the node is cut off, since otherwise SCIP would branch by its own rules.

    def branchexeclp(self, allowaddcons: bool) -> Answer:
        return self.guard(
            lambda: SCIP_RESULT.BRANCHED if self.driver.branch() else SCIP_RESULT.CUTOFF,
            halted=SCIP_RESULT.CUTOFF,
        )

    def branchexecps(self, allowaddcons: bool) -> Answer:
        return self.guard(self._retry, halted=SCIP_RESULT.CUTOFF)

    def _retry(self) -> Any:
        self.driver.retry()
        return SCIP_RESULT.BRANCHED


class _Focus(_Guarded, Eventhdlr):
    def eventinit(self) -> None:
        self.master.scip.catchEvent(SCIP_EVENTTYPE.NODEFOCUSED, self)

    def eventexec(self, event: Any) -> None:
        self.guard(lambda: self.driver.focus(event.getNode().getNumber()))


class _FirstRows(_Guarded, Conshdlr):
    """Constrains nothing. Only a constraint handler may put rows into a node's first LP."""

    def consinitlp(self, constraints: Any) -> Answer:
        self.guard(self.driver.start_lp)
        return {}

    def conscheck(self, *_: Any, **__: Any) -> Answer:
        return {"result": SCIP_RESULT.FEASIBLE}

    consenfolp = consenfops = conscheck

    def conslock(self, *_: Any, **__: Any) -> None:
        pass
