"""A result in a few lines."""

from bpc.plans.result import Batch, Result, Statistics
from bpc.report.effort import distance_of
from bpc.report.shortages import Shortage, shortages_of
from bpc.report.text import count, number, percent, table
from instances.errors import listing, shown
from instances.model import Instance, from_ticks, to_ticks
from instances.parking import Parking

BATCHES_SHOWN = 30
PICKS_SHOWN = 50
SHORTAGES_SHOWN = 30
ORDERS_SHOWN = 10


def measure_of(result: Result) -> str:
    """What its `cost` is."""
    return "cost" if result.parking or result.tour_cost else "length"


def summary(result: Result, in_boxes: bool = False) -> str:
    """What was found, how good it provably is, and the batches."""
    if result.status == "infeasible":
        return "Infeasible: no plan can pick all orders."
    orders = sum(len(batch.orders) for batch in result.batches)
    loads = count(orders, "box", "boxes") if in_boxes else count(orders, "order")
    plan = (
        f"{measure_of(result)} {number(result.cost)}, {loads} in "
        f"{count(len(result.batches), 'batch', 'batches')}, {result.seconds:.2f} s"
    )
    verdict = _verdict(result, "plan", plan)
    if result.tour_cost:
        length, toll = number(distance_of(result)), number(result.tour_cost)
        verdict += f"\nThe cost is a length of {length}, and {toll} for each tour."
    if in_boxes and result.bound is not None:
        verdict += "\nThat holds however the orders are packed into boxes."
    return f"{verdict}\n\n{_batches(result)}"


def tour_summary(result: Result) -> str:
    """The same for a single tour, with its picks in walking order."""
    if result.status == "infeasible":
        return "Infeasible: the stock does not cover the pick list."
    (batch,) = result.batches
    tour = (
        f"{measure_of(result)} {number(result.cost)}, {count(len(batch.picks), 'pick')}, "
        f"{result.seconds:.2f} s"
    )
    verdict = _verdict(result, "tour", tour)
    listed = batch.picks[:PICKS_SHOWN]
    headers = ["sku", "bin", *["x", "y"] * bool(batch.path), *["node"] * bool(batch.nodes)]
    headers += "quantity", "order"
    rows = [[_cell(getattr(pick, header)) for header in headers] for pick in listed]
    if result.parking:
        verdict += f"\n{_shares(batch, result.parking)}"
        headers += "side trip", "cart at"
        fetched = {
            index: (str(place), "({}, {})".format(*map(number, trip.cart)))
            for place, trip in enumerate(batch.side_trips, start=1)
            for index in trip.picks
        }
        for index, row in enumerate(rows):
            row += fetched.get(index, ("", ""))
    picks = table(headers, rows, left={"sku", "bin", "node", "order", "cart at"})
    return f"{verdict}\n\n{picks}{more_rows(len(batch.picks) - len(rows))}"


def _cell(value: str | float | None) -> str:
    return value if isinstance(value, str) else number(value)


def shortage_summary(instance: Instance) -> str:
    """Why the instance is infeasible."""
    shortages = shortages_of(instance)
    lines = [_lack(shortage) for shortage in shortages[:SHORTAGES_SHOWN]]
    if hidden := len(shortages) - len(lines):
        lines.append(f"... and {hidden} more; the report of --out lists them.")
    lines.append("Correct the stock, or take those lines out of the orders.")
    if instance.paperwork:
        lines.append(
            "Or plan the rest: --shortage hold leaves out whole orders, "
            "and --shortage partial picks what there is."
        )
    return "\n".join(lines)


def _lack(shortage: Shortage) -> str:
    sku, name, ordered, stock, _, orders = shortage
    ids = listing([*map(shown, orders)], ORDERS_SHOWN)
    who = f"Order {ids} wants" if len(orders) == 1 else f"Orders {ids} want"
    what = f"SKU {shown(sku)}" + (f" from bin {shown(name)}" if name else "")
    return f"{who} {what}: {number(ordered)} ordered, {number(stock)} in stock."


def _shares(batch: Batch, parking: Parking) -> str:
    alone = sum(to_ticks(trip.length) for trip in batch.side_trips)
    return (
        f"Length {number(from_ticks(to_ticks(batch.length) - alone))} with the cart and "
        f"{number(from_ticks(alone))} alone at a pace of {number(parking.pace)}, on "
        f"{count(len(batch.side_trips), 'side trip')} of at most {count(parking.capacity, 'item')}."
    )


def _verdict(result: Result, noun: str, figures: str) -> str:
    if result.policy != "optimal":
        noun = f"{result.policy} {noun}"
    if result.status == "optimal":
        return f"Optimal {noun}: {figures}"
    heading = f"Best {noun} when interrupted" if result.interrupted else f"Best {noun} found"
    less = "costs less" if measure_of(result) == "cost" else "is shorter"
    proof = (
        "no lower bound is known"
        if result.bound is None
        else f"no {noun} {less} than {number(result.bound)} (gap {percent(result.gap)})"
    )
    return f"{heading}: {figures}\nNot proven optimal: {proof}."


def _batches(result: Result) -> str:
    rows = [
        (str(place), number(batch.length), str(len(batch.picks)), ", ".join(batch.orders))
        for place, batch in enumerate(result.batches[:BATCHES_SHOWN], start=1)
    ]
    text = table(("batch", "length", "picks", "orders"), rows, left={"orders"})
    return text + more_rows(len(result.batches) - len(rows))


def more_rows(hidden: int) -> str:
    return f"\n... and {hidden} more; --out or --json gives them all." if hidden else ""


def statistics_table(statistics: Statistics) -> str:
    """The size of the search, and a row for each part of the solver."""
    totals = (
        f"Search: {count(statistics.nodes, 'node')}, {count(statistics.columns, 'column')}, "
        f"{count(statistics.cuts, 'cut')}, root bound {number(statistics.root_bound)}"
    )
    rows = [
        (part.name, str(part.calls), f"{part.seconds:.3f}", str(part.found))
        for part in statistics.components
    ]
    parts = table(("component", "calls", "seconds", "found"), rows, left={"component"})
    return f"{totals}\n\n{parts}"
