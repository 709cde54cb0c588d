"""Numbers with a decimal point or comma, and with any thousands separator."""

from __future__ import annotations

import re
import unicodedata
from decimal import Decimal
from functools import cached_property

from instances.errors import shown
from instances.tables.table import BadCellError, Table, filled
from instances.values import DECIMALS, MAX_COORDINATE, MAX_COUNT, MAX_WEIGHT

Amount = int | Decimal
"""A quantity: whole where it can be, and otherwise exact."""
_MOST_WITH_DECIMALS = 10**8
_ROLES = (
    *("quantity", "stock", "weight", "volume", "line_weight", "line_volume"),
    *("x", "y", "length", "distance"),
)
# They borrow a mark, but lend none.
_LATER_ROLES = (
    *("due", "customer_x", "customer_y", "sequence"),
    *("factor", "shipped", "reserved", "load", "age"),
)
_GROUPED = r"[1-9]\d{{0,2}}(?:[{group} '\u2019]\d{{3}})+"
_NUMBER = rf"[-+]?(?=[{{mark}}]?\d)(?:\d*|{_GROUPED})(?:[{{mark}}]\d*)?(?:[eE][-+]?\d{{{{1,3}}}})?"
_PATTERNS = {
    mark: re.compile(_NUMBER.format(mark=mark, group=group), re.ASCII)
    for mark, group in ((".", ","), (",", "."))
}


def _readings(text: str) -> dict[str, Decimal]:
    """The value under each decimal mark that makes the text a number."""
    text = unicodedata.normalize("NFKC", text).replace("\u2212", "-").removeprefix("'")
    return {
        mark: Decimal(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(text)
    }


def is_number(text: str) -> bool:
    return bool(_readings(text))


def as_model_amount(number: Amount) -> Amount:
    """Rounded to the model's precision."""
    if isinstance(number, int) or number == int(number):
        return int(number)
    rounded = round(number, DECIMALS)
    return int(rounded) if rounded == int(rounded) else rounded


def as_number(amount: Amount | None) -> float | None:
    return float(amount) if isinstance(amount, Decimal) else amount


class Numbers:
    """The numeric columns of one table. `mark` is the decimal mark, if the user has stated it."""

    def __init__(self, table: Table, mark: str | None) -> None:
        self._table, self._stated = table, mark
        self._whole = table
        self._borrowing: set[str] = set()

    def of(self, part: Table) -> Numbers:
        """The numbers of some of the table's rows, read in the light of all."""
        numbers = Numbers(part, self._stated)
        numbers._whole = self._whole
        return numbers

    def quantities(
        self, role: str, *, may_be_empty: bool = False, may_be_negative: bool = False
    ) -> list[Amount | None]:
        def quantity(text: str) -> Amount | None:
            if may_be_empty and not text:
                return None
            number = self._number(text, role, MAX_COUNT, whole=True)
            if number < 0 and not may_be_negative:
                raise BadCellError(f"is {text}. Give a number of 0 or more, or remove the row.")
            amount = as_model_amount(number)
            if abs(number) > _MOST_WITH_DECIMALS and not isinstance(amount, int):
                raise BadCellError(f"is {text}. Give so large a number whole.")
            return amount

        return self._table.values(role, quantity)

    def amounts(self, role: str, *, may_be_empty: bool = False) -> list[Decimal | None]:
        def amount(text: str) -> Decimal | None:
            if may_be_empty and not text:
                return None
            if (number := self._number(text, role, MAX_WEIGHT)) < 0:
                raise BadCellError(f"is {text}. Give a number of 0 or more.")
            return number

        return self._table.values(role, amount)

    def coordinates(self, role: str, *, may_be_empty: bool = False) -> list[float | None]:
        def coordinate(text: str) -> float | None:
            if may_be_empty and not text:
                return None
            return float(self._number(text, role, MAX_COORDINATE))

        return self._table.values(role, coordinate)

    def points(self) -> list[tuple[float, float] | None]:
        return self._table.values("point", _point)

    def _number(self, text: str, role: str, most: int, *, whole: bool = False) -> Decimal:
        number = self._table.sheet.numbers.get(filled(text))
        if number is None:
            readings = _readings(text)
            if not readings:
                raise BadCellError(f"{shown(text)} is not a number. Give one, without a unit.")
            if self._stated and self._stated not in readings:
                raise BadCellError(
                    f'{shown(text)} does not fit decimal = "{self._stated}" in the layout file. '
                    "Correct one of them."
                )
            values = set(readings.values())
            number = values.pop() if len(values) == 1 else self._settle(text, readings, role, whole)
        if not number.is_finite() or abs(number) > most:
            raise BadCellError(f"{shown(text)} is too large. Give at most {most:,}.")
        return number

    def _settle(self, text: str, readings: dict[str, Decimal], role: str, whole: bool) -> Decimal:
        """One such as 1.250, which is either a fraction or over a thousand."""
        if self._stated:
            return readings[self._stated]
        marks = self._marks[role] or set().union(*(self._marks.get(r, ()) for r in _ROLES))
        if len(marks) == 1:
            (mark,) = marks
            if not self._marks[role]:
                self._point_out_borrowing(role, mark)
            return readings[mark]
        separator = self._table.sheet.separator
        if not marks and whole and role in self._with_bare_numbers:
            # Beside a bare 7, a 1,000 is not a 1 written to three decimals.
            if (separator, "," in text) in ((",", True), (";", False)):
                return max(readings.values(), key=abs)
        elif not marks and separator == "," and "." in text:
            return readings["."]
        small, large = sorted((each.normalize() for each in readings.values()), key=abs)
        raise BadCellError(
            f"{shown(text)} could be {small:f} or {large:f}. "
            'State the decimal mark in the layout file: decimal = "." or decimal = ",".'
        )

    def _point_out_borrowing(self, role: str, mark: str) -> None:
        if role in self._borrowing:
            return
        self._borrowing.add(role)
        table = self._table
        lender = next(other for other, marks in self._marks.items() if marks)
        for text, line in zip(table.texts(role), table.lines, strict=True):
            readings = _readings(text)
            if len(set(readings.values())) > 1 and text not in table.sheet.numbers:
                table.source.warn(
                    f"the {role.replace('_', ' ')} {shown(text)} is read as "
                    f"{readings[mark].normalize():f}, by the decimal mark of the column "
                    f"{shown(table.heading(lender))}. To settle it, state "
                    'decimal = "." or decimal = "," in the layout file.',
                    line,
                )
                return

    @cached_property
    def _texts(self) -> dict[str, set[str]]:
        table = self._whole
        return {
            role: {row[table.roles[role][0]].strip() for row in table.rows}
            - set(table.sheet.numbers)
            for role in (*_ROLES, *_LATER_ROLES)
            if role in table.roles
        }

    @cached_property
    def _marks(self) -> dict[str, set[str]]:
        """For each column, the decimal marks that some cell of it proves."""
        return {
            role: {mark for each in map(_readings, texts) if len(each) == 1 for mark in each}
            for role, texts in self._texts.items()
        }

    @cached_property
    def _with_bare_numbers(self) -> set[str]:
        return {role for role, texts in self._texts.items() if any(map(str.isdecimal, texts))}


def _point(text: str) -> tuple[float, float]:
    inner = filled(text).strip("[]() ")
    for separator in (";", r",\s+", r"\s+", ","):
        if len(parts := re.split(separator, inner)) == 2:
            try:
                x, y = (float(part.replace(",", ".").replace("\u2212", "-")) for part in parts)
            except ValueError:
                continue
            if abs(x) <= MAX_COORDINATE and abs(y) <= MAX_COORDINATE:
                return x, y
    raise BadCellError(f"{shown(text)} is not a pair of coordinates. Write it as [19.5, 21].")
