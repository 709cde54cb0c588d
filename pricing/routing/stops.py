"""Spots as the stops of a travelling salesman, with the shortest ways between them."""

from pricing.kernels.arrays import Ints
from pricing.kernels.compilation import inlined
from pricing.kernels.records import Record

# LOW and HIGH are the heights of the cross aisles around the stop.
AISLE, BLOCK, ACROSS, HEIGHT, LOW, HIGH, FROM_DEPOT, TO_END = range(8)
COLUMNS = 8


class Stops(Record):
    described: Ints  # [point, column]; see `Sites.points`
    number: Ints  # by spot: its point


@inlined
def distance(one: Ints, other: Ints) -> int:
    along = abs(one[HEIGHT] - other[HEIGHT])
    if (one[LOW] == other[LOW]) & (one[ACROSS] != other[ACROSS]):
        both = one[HEIGHT] + other[HEIGHT]
        along = min(both - 2 * one[LOW], 2 * one[HIGH] - both)
    return int(along + abs(one[ACROSS] - other[ACROSS]))
