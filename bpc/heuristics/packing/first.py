"""The first packing: one box after the other along the way, or tighter if that takes too many."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from pyscipopt import quicksum

from instances.boxes import Boxes
from instances.errors import InputError, shown
from instances.model import Instance
from instances.packing import box_limits, box_name, packed, sized_lines
from instances.tables.splitting import SizedLine, fill_in_turn, fitting_units, room_in
from pricing.deadline import Deadline
from pricing.scip import new_model, optimize

_MIP_SECONDS = 20.0  # for the whole wave
_MOST_VARIABLES = 100_000

_Parts = list[list[SizedLine]]


def first_packing(instance: Instance, boxes: Boxes, turn_of: Mapping[str, int]) -> Instance:
    """`turn_of` numbers the SKUs in walking order."""
    limits, deadline, contents = box_limits(instance, boxes), Deadline(_MIP_SECONDS), {}
    for order in instance.orders:
        lines = sized_lines(boxes, sorted(order.lines, key=lambda line: turn_of[line.sku]))
        parts = fill_in_turn(order.id, lines, limits)
        if len(parts) > (most := boxes.most.get(order.id, len(parts))):
            parts = _tighter(order.id, lines, room_in(limits, lines), most, deadline)
        for number, part in enumerate(parts, 1):
            contents[box_name(order.id, number)] = [line[:2] for line in part]
    return packed(instance, boxes, contents)


def _tighter(
    name: str, lines: list[SizedLine], empty: Mapping[str, Fraction], most: int, deadline: Deadline
) -> _Parts:
    def share(line: SizedLine) -> Fraction:
        return max(line.unit[key] / room for key, room in empty.items())

    for turns in lines, sorted(lines, key=share, reverse=True):
        if len(parts := _first_fit(turns, empty)) <= most:
            return parts
    if len(lines) * most <= _MOST_VARIABLES and (parts := _by_mip(lines, empty, most, deadline)):
        return parts
    raise InputError(
        f"no way was found to pack order {shown(name)} into {most} "
        f"box{'' if most == 1 else 'es'}. Allow it more, or check the sizes."
    )


def _first_fit(lines: Sequence[SizedLine], empty: Mapping[str, Fraction]) -> _Parts:
    """Each box takes what it can of all lines that are left."""
    parts: _Parts = []
    while lines:
        part, left, room = [], [], dict(empty)
        for line in lines:
            if units := fitting_units(line, room):
                part.append(line._replace(quantity=units))
                room = {key: free - units * line.unit[key] for key, free in room.items()}
            if units < line.quantity:
                left.append(line._replace(quantity=line.quantity - units))
        parts.append(part)
        lines = left
    return parts


def _by_mip(
    lines: Sequence[SizedLine], empty: Mapping[str, Fraction], most: int, deadline: Deadline
) -> _Parts:
    """No parts if it finds none."""
    model = new_model("packing")
    units = [[model.addVar(vtype="I", ub=line.quantity) for line in lines] for _ in range(most)]
    for index, line in enumerate(lines):
        model.addCons(quicksum(box[index] for box in units) == line.quantity)
    for key, room in empty.items():
        shares = [float(line.unit[key] / room) for line in lines]
        for box in units:
            model.addCons(quicksum(share * x for share, x in zip(shares, box, strict=True)) <= 1)
    optimize(model, deadline)
    if not model.getNSols():
        return []
    found: Any = model.getBestSol()
    parts = [
        [line._replace(quantity=round(found[x])) for line, x in zip(lines, box, strict=True)]
        for box in units
    ]
    # SCIP's tolerance may overfill a box, or lose a unit of a very long line.
    is_whole = all(
        sum(part[index].quantity for part in parts) == line.quantity
        for index, line in enumerate(lines)
    )
    fits = all(
        sum(line.quantity * line.unit[key] for line in part) <= room
        for part in parts
        for key, room in empty.items()
    )
    filled = ([line for line in part if line.quantity] for part in parts)
    return [part for part in filled if part] if is_whole and fits else []
