import datetime

import pytest

import bpc
from tests.support.tables import LAYOUT, LOCATIONS, read, refusal


def orders(*due):
    return "order,sku,Due date\n" + "".join(f'{n},007,"{at}"\n' for n, at in enumerate(due))


def due_of(instance):
    return [order.due for order in instance.orders]


@pytest.mark.parametrize(
    ("cells", "start", "minutes"),
    [
        (["90", "12.5", "-5", ""], None, [90, 12.5, -5, None]),
        (["12,5", "90"], "06:00", [12.5, 90]),
        (["07:30", "2:30 PM", "12:15 am", "5:30:30"], "06:00", [90, 510, -345, -29.5]),
        (["23:00", "02:00 Uhr"], datetime.time(22), [60, 240]),
        (["2024-04-03T07:30:00Z", "2024-04-04 06:00"], "2024-04-03 6:00", [90, 1440]),
        (["3.4.2024 07:30", "04.04.24"], "2024-04-02 06:00", [1530, 3960]),
        (["4/3/2024 7:30 AM", "4/13/2024 6:00"], "2024-04-03 06:00", [90, 14400]),
        (["45385.3125", "20240403"], datetime.datetime(2024, 4, 3, 6), [90, 1080]),
    ],
)
def test_minutes_clock_times_and_dates(cells, start, minutes, tmp_path, caplog):
    assert due_of(read(tmp_path, orders(*cells), shift_start=start)) == minutes
    assert "due" not in caplog.text.replace(str(tmp_path), "")


def test_the_start_is_midnight_unless_the_layout_file_gives_one(tmp_path, caplog):
    assert due_of(read(tmp_path, orders("7:30"), LOCATIONS, f"{LAYOUT}shift_start = 06:00:00")) == [
        90
    ]
    assert "from midnight" not in caplog.text
    assert due_of(read(tmp_path, orders("7:30"))) == [450]
    assert "count from midnight" in caplog.text
    assert "Write it as 06:00" in refusal(tmp_path, orders("7:30"), shift_start="six")


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["7:30", "soon"], ":3: the due dates are left out: the due 'soon' is no time"),
        (["7:30", "90"], "a number among times"),
        (["5", "asap", "7"], ":3: the due dates are left out: the due 'asap' is not a number"),
        (["0605", "1030"], "Write 605 or 06:05"),
        (["7:30", "25:00"], "no time of day"),
        (["3/4/2024 7:30"], "which is the day and which the month"),
        (["2024-04-03", "9999-12-31"], "many years"),
    ],
)
def test_a_column_that_cannot_be_read_is_left_out_with_its_cause(cells, cause, tmp_path, caplog):
    wave = read(tmp_path, orders(*cells), shift_start="06:00")
    assert set(due_of(wave)) == {None}
    assert cause in caplog.text
    with pytest.raises(bpc.InputError, match=cause.rpartition(": ")[2]) as refused:
        bpc.schedule(wave, bpc.Shift(1))
    assert refused.value.file.endswith("orders.csv")
    assert refused.value.line in (2, 3)


@pytest.mark.parametrize(
    ("other_row", "minute"),
    [
        ("2026-05-01,20/05/2026 9:00", 510),
        ("20/05/2026,", 510),
        ("20/05/2026,05/20/2026 9:00", 510 + 30 * 24 * 60),
        ("2026-05-01,01/05/2026 9:00", None),
    ],
)
def test_the_rows_of_other_days_tell_the_day_from_the_month(other_row, minute, tmp_path):
    text = f"order,sku,date,due\na,007,2026-05-06,06/05/2026 14:30\nb,007,{other_row}\n"
    assert due_of(read(tmp_path, text, date="2026-05-06", shift_start="6:00")) == [minute]


def test_a_shift_that_an_overdue_order_may_have_moved_is_pointed_out(tmp_path, caplog):
    wave = read(tmp_path, orders("2024-04-03 06:05", "2024-04-02 18:00"), shift_start="06:00")
    assert due_of(wave) == [1445, 720]
    assert "the shift is taken to be on 2024-04-02" in caplog.text


def test_a_night_shift_starts_on_the_day_before_its_early_hours(tmp_path, caplog):
    wave = read(tmp_path, orders("2024-04-04 00:05", "2024-04-04 01:30"), shift_start="22:00")
    assert due_of(wave) == [125, 210]
    assert "taken to be on 2024-04-03, the night before" in caplog.text


def test_an_order_and_its_parts_have_its_earliest_date_and_its_customer(tmp_path, caplog):
    text = "order,sku,qty,due,customer_x,customer_y\na,007,2,50,3,-4\na,007,1,40,,\n"
    parts = read(tmp_path, text, capacity=2, split_orders=True).orders
    assert [(part.due, part.customer) for part in parts] == [(40, (3, -4))] * 2
    assert read(tmp_path, text + "a,007,1,40,3,5\n").orders[0].customer is None
    assert ":4: the customers are left out: order 'a' has a second customer" in caplog.text
