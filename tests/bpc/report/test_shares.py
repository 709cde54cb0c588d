import random
from collections import Counter

from bpc import Pick
from bpc.report.shares import Share, shares_of
from instances.paperwork import Lot, Paperwork, Row
from instances.values import from_ticks, to_ticks


def pick(quantity, bin="A", order="1"):
    return Pick(order, "tea", bin, 0, 1, quantity)


def lot(name, stock, bin="A"):
    return Lot("tea", bin, stock, (("lot", name),))


def shared(rows, lots, picks):
    return [
        [(units, row and row.line, dict(lot).get("lot")) for units, row, lot in shares]
        for shares in shares_of(Paperwork(tuple(rows), tuple(lots)), picks)
    ]


def test_fractions_are_exact():
    rows = Row("1", "tea", 0.1, 2), Row("1", "tea", 0.2, 3)
    lots = lot("empty", 0), lot("x", 0.25), lot("y", None)
    assert shared(rows, lots, [pick(0.3)]) == [[(0.1, 2, "x"), (0.15, 3, "x"), (0.05, 3, "y")]]


def test_a_row_that_keeps_a_bin_waits_for_it():
    rows = Row("1", "tea", 2, 2, kept_bin="B"), Row("1", "tea", 4, 3)
    assert shared(rows, [], [pick(3), pick(3, "B")]) == [
        [(3, 3, None)],
        [(2, 2, None), (1, 3, None)],
    ]


def test_boxes_share_the_rows_of_their_order():
    rows = Row("1", "tea", 1, 2), Row("1", "tea", 2, 3)
    picks = pick(2, order="1/1"), pick(1, order="1/2")
    assert shared(rows, [], picks) == [[(1, 2, None), (1, 3, None)], [(1, 3, None)]]


def test_what_the_paperwork_lacks_is_still_picked():
    assert shared([Row("1", "tea", 1, 2)], [lot("x", 2)], [pick(3)]) == [
        [(1, 2, "x"), (1, None, "x"), (1, None, None)]
    ]
    assert shares_of(None, [pick(3)]) == [[Share(3)]]


def test_lots_that_look_alike_make_one_line():
    assert shared([], [lot("x", 1), lot("x", 1)], [pick(2)]) == [[(2, None, "x")]]


def test_every_row_pick_and_lot_adds_up():
    draw = random.Random(0)

    def parts(count):
        cuts = [0, *sorted(draw.sample(range(1, 1000), count - 1)), 1000]
        return [from_ticks(1001 * (cuts[at + 1] - cuts[at])) for at in range(count)]

    for _ in range(50):
        rows = [Row("1", "tea", units, line) for line, units in enumerate(parts(5), 2)]
        lots = [lot(str(name), units) for name, units in enumerate(parts(4))]
        picks, totals = [*map(pick, parts(3))], Counter()
        for index, shares in enumerate(shared(rows, lots, picks)):
            for units, line, name in shares:
                totals.update(dict.fromkeys([(index,), line, name], to_ticks(units)))
        assert totals == {
            **{(index,): to_ticks(each.quantity) for index, each in enumerate(picks)},
            **{row.line: to_ticks(row.quantity) for row in rows},
            **{str(name): to_ticks(each.stock) for name, each in enumerate(lots)},
        }


def test_a_row_gets_the_lot_that_it_names_unless_lots_leave_in_turn():
    rows = Row("1", "tea", 2, 2), Row("1", "tea", 3, 3, (("lot", "x"),))
    lots = lot("x", 2), lot("y", 9)
    assert shared(rows, lots, [pick(5)]) == [[(2, 2, "y"), (2, 3, "x"), (1, 3, "y")]]
    (shares,) = shares_of(Paperwork(rows, lots), [pick(5)], {("tea", "A")})
    assert [(units, dict(lot)["lot"]) for units, _, lot in shares] == [(2, "x"), (3, "y")]
