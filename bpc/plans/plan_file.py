"""Reads the plans that `Result.save` and `bpc solve --json` write."""

from dataclasses import fields
from typing import Any, TypeVar

from bpc.plans.json_value import JsonValue
from bpc.plans.plan_json import FORMAT
from bpc.plans.result import (
    STATUSES,
    Batch,
    ComponentStatistics,
    Delivery,
    Pick,
    Result,
    SideTrip,
    Statistics,
    Wait,
)
from instances.errors import InputError, in_file, shown, suggestion
from instances.files import FilePath, read_text
from instances.formats.json_text import line_of, load
from instances.parking import Parking
from instances.shift import Fleet, Shift
from instances.size_limits import RESULT_BYTES

_Settings = TypeVar("_Settings", Parking, Shift, Fleet)


def read_plan(path: FilePath) -> Result:
    """Read a saved plan. Whether it is right for an instance is for `check` to say."""
    return read_plan_and_gap(path)[0]


def read_plan_and_gap(path: FilePath) -> tuple[Result, float | None]:
    """The plan, and the gap that the file states, which a `Result` would work out anew."""
    return plan_and_gap_in(read_text(path, RESULT_BYTES), path)


def plan_and_gap_in(text: str, path: FilePath) -> tuple[Result, float | None]:
    with in_file(path):
        plan = JsonValue(load(text))
        try:
            return _plan_and_gap(plan)
        except InputError as error:
            raise InputError(error.message, line=line_of(text, error.field)) from None


def _plan_and_gap(plan: JsonValue) -> tuple[Result, float | None]:
    result, waiting = _result(plan), plan.get("waiting", None)
    if waiting.data is not None and not abs(waiting.number() - (result.waiting or 0)) < 1e-6:
        raise waiting.error(
            f"is {waiting.data}, but the waits under a blocking rule add up to "
            f"{result.waiting or 0}. Correct it, or leave it out."
        )
    return result, plan.get("gap", None).number_or_none()


def _result(plan: JsonValue) -> Result:
    version = plan.get("format", FORMAT)
    if version.whole() > FORMAT:
        raise version.error(f"is {version.data}, newer than {FORMAT}. Upgrade jobprp to read it.")
    if version.whole() < 1:
        raise version.error(f"is {version.data}. Give {FORMAT}.")
    status = plan.get("status", "feasible")
    if status.text() not in STATUSES:
        raise status.error(f"is {shown(status.data)}. {suggestion(status.text(), STATUSES)}")
    blocking = plan.get("blocking", None)
    return Result(
        batches=tuple(map(_batch, plan["batches"].items())),
        status=status.text(),
        policy=plan.get("policy", "optimal").text(),
        cost=plan["cost"].number_or_none(),
        bound=plan.get("bound", None).number_or_none(),
        seconds=plan.get("seconds", 0).number(),
        statistics=_statistics(plan.get("statistics", {})),
        parking=_settings(Parking, plan.get("parking", None)),
        shift=_settings(Shift, plan.get("shift", None)),
        tardiness=plan.get("tardiness", None).number_or_none(),
        tardiness_bound=plan.get("tardiness_bound", None).number_or_none(),
        blocking=None if blocking.data is None else blocking.text(),
        fleet=_settings(Fleet, plan.get("fleet", None)),
        deliveries=tuple(map(_delivery, plan.get("deliveries", []).items())),
        tour_cost=plan.get("tour_cost", 0).number(),
        apart=_ids(plan.get("apart", [])),
        together=_ids(plan.get("together", [])),
        work_time=plan.get("work_time", None).number_or_none(),
        work_time_bound=plan.get("work_time_bound", None).number_or_none(),
    )


def _ids(entries: JsonValue) -> tuple[tuple[str, ...], ...]:
    return tuple(tuple(order.text() for order in entry.items()) for entry in entries.items())


def _settings(kind: type[_Settings], settings: JsonValue) -> _Settings | None:
    if settings.data is None:
        return None
    values: dict[str, Any] = {
        field.name: (settings[field.name] if field.compare else settings.get(field.name, None)).data
        for field in fields(kind)
    }
    try:
        return kind(**values)
    except InputError as error:
        raise settings.error(f"is not valid: {error.message}") from None


def _batch(batch: JsonValue) -> Batch:
    picker = batch.get("picker", None)
    nodes = tuple(node.text() for node in batch.get("nodes", []).items())
    path = batch.get("path", []) if nodes else batch["path"]
    return Batch(
        orders=tuple(order.text() for order in batch["orders"].items()),
        length=batch["length"].number(),
        picks=tuple(map(_pick, batch["picks"].items())),
        path=tuple(point.point() for point in path.items()),
        nodes=nodes,
        side_trips=tuple(map(_side_trip, batch.get("side_trips", []).items())),
        picker=None if picker.data is None else picker.whole(),
        start=batch.get("start", None).number_or_none(),
        end=batch.get("end", None).number_or_none(),
        waits=tuple(
            Wait(wait["point"].point(), wait["walked"].number(), wait["minutes"].number())
            for wait in batch.get("waits", []).items()
        ),
    )


def _delivery(delivery: JsonValue) -> Delivery:
    return Delivery(
        vehicle=delivery["vehicle"].whole(),
        orders=tuple(order.text() for order in delivery["orders"].items()),
        start=delivery["start"].number(),
        delivered=tuple(minute.number() for minute in delivery["delivered"].items()),
        end=delivery["end"].number(),
    )


def _side_trip(trip: JsonValue) -> SideTrip:
    return SideTrip(
        cart=trip["cart"].point(),
        start=trip["start"].whole(),
        end=trip["end"].whole(),
        length=trip["length"].number(),
        picks=tuple(index.whole() for index in trip["picks"].items()),
    )


def _pick(pick: JsonValue) -> Pick:
    named = pick.get("node", None)
    node = None if named.data is None else named.text()
    x, y = (
        pick[axis].number() if node is None else pick.get(axis, None).number_or_none()
        for axis in "xy"
    )
    return Pick(
        order=pick["order"].text(),
        sku=pick["sku"].text(),
        bin=pick["bin"].text(),
        x=x,
        y=y,
        quantity=pick.get("quantity", 1).number(),
        node=node,
    )


def _statistics(statistics: JsonValue) -> Statistics:
    return Statistics(
        nodes=statistics.get("nodes", 0).whole(),
        columns=statistics.get("columns", 0).whole(),
        cuts=statistics.get("cuts", 0).whole(),
        root_bound=statistics.get("root_bound", None).number_or_none(),
        components=tuple(
            ComponentStatistics(
                name=part["name"].text(),
                calls=part.get("calls", 0).whole(),
                seconds=part.get("seconds", 0).number(),
                found=part.get("found", 0).whole(),
            )
            for part in statistics.get("components", []).items()
        ),
    )
