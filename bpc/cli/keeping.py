"""Keeps the best plan so far in `--out`, in case the process is killed."""

from functools import cached_property
from pathlib import Path

import bpc
from bpc.cli.program import tell
from bpc.report.folder import FILES, save_plan_alone


class PlanKeeper:
    """An `on_plan` callback. The disk may have room again by the end, so the search goes on."""

    def __init__(self, instance: bpc.Instance, folder: Path) -> None:
        self._instance, self._folder, self._has_warned = instance, folder, False

    def __call__(self, plan: bpc.Result) -> None:
        # A job that is started again must not trade what it had reached for a first guess.
        earlier = self._earlier
        if earlier and _rules(earlier) == _rules(plan) and (plan.cost or 0) >= (earlier.cost or 0):
            return
        try:
            save_plan_alone(plan, self._folder)
        except bpc.InputError as error:
            if not self._has_warned:
                tell(f"Warning: the best plan so far is not saved. {error}")
            self._has_warned = True

    @cached_property
    def _earlier(self) -> bpc.Result | None:
        """The folder's plan, if it is one for this instance."""
        if not (file := self._folder / FILES[0]).is_file():
            return None
        try:
            bpc.check(self._instance, earlier := bpc.read_plan(file))
        except (bpc.InputError, bpc.CheckError):
            return None
        return None if earlier.cost is None or earlier.parking else earlier


def _rules(plan: bpc.Result) -> tuple[object, ...]:
    return plan.policy, plan.tour_cost, plan.apart, plan.together
