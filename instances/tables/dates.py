"""One day's wave out of an export of several."""

import datetime
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress

from instances.errors import InputError, listing, shown
from instances.tables.table import BadCellError, Table, filled

DATE_ORDERS = ("dmy", "mdy", "ymd")
_MONTHS = "jan feb mar|mär|mrz apr may|mai jun jul aug sep oct|okt nov dec|dez"
_MONTH_NUMBERS = {
    name: number for number, names in enumerate(_MONTHS.split(), 1) for name in names.split("|")
}
_TIME = re.compile(r"[T\s,]+\d{1,2}:\d\d.*")
_FIRST_SERIAL_DAY = datetime.date(1899, 12, 30)  # from which spreadsheets count


def as_date(value: object) -> datetime.date:
    if isinstance(value, datetime.date):
        return datetime.date(value.year, value.month, value.day)
    try:
        return datetime.date.fromisoformat(str(value).strip())
    except ValueError:
        raise InputError(
            f"the date {shown(value)} is not a day in the form year-month-day. "
            "Write it as 2024-03-31, whatever the form in the file."
        ) from None


def rows_of_day(table: Table, day: datetime.date, date_order: str | None) -> Table:
    """The rows of that day. Unless it is stated, the column as a whole tells day from month."""
    if "date" not in table.roles:
        raise table.lacks("date", ", or drop --date")
    cells = table.values("date", day_readings)
    orders = likeliest_orders(filter(None, cells), date_order)
    texts, days = table.texts("date"), []
    for readings, text, line in zip(cells, texts, table.lines, strict=True):
        possible = {readings[order] for order in orders if order in readings} if readings else set()
        if readings and not possible:
            message = (
                f"the date {shown(text)} does not have the order {orders[0]} "
                f"{'that the layout file states' if date_order else 'of the other dates'}. "
                "Write all dates alike."
            )
            table.faults.add(table.source, line, "date", message)
        if len(possible) > 1 and day in possible:
            choices = " or ".join(f'date_order = "{order}"' for order in orders)
            raise table.source.error(
                f"the date {shown(text)} could be {' or '.join(map(str, sorted(possible)))}, and "
                f"no other row settles it. State which in the layout file: {choices}.",
                line,
            )
        days.append(possible)
    if not any(day in possible for possible in days):
        table.faults.raise_any()
        known = dict(zip(map(frozenset, days), texts, strict=True))
        present = [
            str(min(each)) if len(each) == 1 else known[each] for each in sorted(known, key=min)
        ]
        raise table.source.error(f"no row has the date {day}. Choose one of: {listing(present)}.")
    return table.where(day in possible for possible in days)


def likeliest_orders(cells: Iterable[Mapping[str, datetime.date]], stated: str | None) -> list[str]:
    """The orders of day, month and year under which most cells are days."""
    votes = Counter(order for readings in cells for order in readings)
    most = max(votes.values(), default=0)
    return [stated] if stated else [order for order in DATE_ORDERS if votes[order] == most]


def narrowed(orders: list[str], table: Table, role: str) -> list[str]:
    """Those under which most cells of another column, or of further rows, are days."""
    votes: Counter[str] = Counter()
    for text in set(table.notes(role)):
        with suppress(BadCellError):
            votes.update(day_readings(text).keys())
    return [order for order in orders if votes[order] == max(votes[at] for at in orders)]


def day_readings(text: str) -> dict[str, datetime.date]:
    """The day under each order of day, month and year that makes it one."""
    bare = _TIME.sub("", filled(text)).casefold()
    if re.fullmatch(r"[3-6]\d{4}([.,]\d+)?", bare):
        return dict.fromkeys(DATE_ORDERS, _FIRST_SERIAL_DAY + datetime.timedelta(int(bare[:5])))
    if re.fullmatch(r"\d{8}", bare):
        bare = f"{bare[:4]}-{bare[4:6]}-{bare[6:]}"
    words = re.findall(r"\d+|[^\W\d]+", bare)
    parts = [word for word in words if word.isdecimal() or word[:3] in _MONTH_NUMBERS]
    readings = {order: day for order in DATE_ORDERS if (day := _day(parts, order))}
    if not readings:
        raise BadCellError(f"{shown(text)} is not a day. Write it as 2024-03-31.")
    is_named = not all(map(str.isdecimal, parts))
    if "dmy" in readings and (is_named or re.fullmatch(r"\d+\. ?\d+\. ?\d+", bare)):
        return dict.fromkeys(DATE_ORDERS, readings["dmy"])  # 3.4.24 and 3-Apr-24 start with the day
    if is_named or len(parts[0]) == 4:
        return dict.fromkeys(DATE_ORDERS, next(iter(readings.values())))
    return readings


def _day(parts: list[str], order: str) -> datetime.date | None:
    if len(parts) != 3:
        return None
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    try:
        number = _MONTH_NUMBERS.get(month[:3]) or int(month)
        return datetime.date(int(year) + (2000 if len(year) == 2 else 0), number, int(day))
    except (ValueError, OverflowError):
        return None
