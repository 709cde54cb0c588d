"""The lines and numbers of a text format, each knowing where it stands."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal

from instances.errors import InputError, shown, suggestion
from instances.files import lines_of
from instances.size_limits import ORDER_LINES, ORDERS, WORDS, SizeLimit
from instances.values import MAX_WEIGHT

_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
COPY_AGAIN = "Copy or download the file again"


@contextmanager
def blame(line: int) -> Iterator[None]:
    """Give the model's errors a line."""
    try:
        yield
    except InputError as error:
        error.line = error.line or line
        raise


@dataclass(frozen=True)
class Value:
    """The text that follows a key, and where it stands."""

    key: str
    text: str
    line: int

    def error(self, cause_and_remedy: str) -> InputError:
        return InputError(f"{self.key} is {shown(self.text)}{cause_and_remedy}", line=self.line)

    def number(self) -> Decimal:
        if not _NUMBER.fullmatch(self.text):
            raise self.error(", not a number. Write it like 12 or 2.5, with nothing after it.")
        number = Decimal(self.text)
        if abs(number) > MAX_WEIGHT:
            raise self.error(f", which is too large. Give at most {MAX_WEIGHT:,}.")
        return number

    def count(self, least: int, limit: SizeLimit | None = None) -> int:
        number = self.number()
        if number != int(number) or number < least:
            raise self.error(f". Give a whole number of {least} or more.")
        if limit is not None and number > limit.most:
            raise self.error(f", above the limit of {limit.most:,} {limit.what}. {limit.remedy}.")
        return int(number)

    def index(self, size: int) -> int:
        number = self.number()
        if number != int(number) or not 0 <= number < size:
            raise self.error(f", outside the layout. Give a whole number from 0 to {size - 1}.")
        return int(number)

    def distance(self) -> Decimal:
        number = self.number()
        if number < 0:
            raise self.error(", a negative distance. Give its length without a sign.")
        return number

    def choice(self, *choices: str) -> str:
        if self.text.lower() not in choices:
            raise self.error(f", which is not supported. {suggestion(self.text, choices)}")
        return self.text.lower()


def ends_its_line(text: str) -> bool:
    """Nothing else shows that the last number has all its digits."""
    return "\n" in text[len(text.rstrip()) :]


def cut_off(line: int) -> InputError:
    remedy = f"{COPY_AGAIN}, or add a line end if it is complete"
    return InputError(f"the file is cut off in this line. {remedy}.", line=line)


def check_last_number(text: str, largest: int) -> None:
    """Refuse a last number without a line end if it would still be plausible with another digit."""
    if not ends_its_line(text) and 0 < 10 * float(text.rsplit(maxsplit=1)[-1]) <= largest:
        raise cut_off(text.count("\n") + 1)


@dataclass(frozen=True)
class Row:
    """The words of a line."""

    words: Sequence[str]
    line: int

    def fields(self, *keys: str) -> list[Value]:
        """One word for each key."""
        if len(self.words) != len(keys):
            raise self._not_made_of(keys)
        return self._values(keys, 0)

    def counted(
        self, head: Sequence[str], count: str, group: Sequence[str]
    ) -> tuple[list[Value], list[list[Value]]]:
        """The words of `head`, and the groups of words that the count after them announces."""
        if len(self.words) <= len(head):
            raise self._not_made_of([*head, count])
        *values, size = self._values([*head, count], 0)
        first, due = len(head) + 1, size.count(least=0) * len(group)
        if len(self.words) - first != due:
            raise size.error(
                f", so {due} numbers should follow it, not {len(self.words) - first}. "
                "Correct the count or the line, and check that the file is not cut off."
            )
        return values, [self._values(group, at) for at in range(first, first + due, len(group))]

    def _values(self, keys: Sequence[str], start: int) -> list[Value]:
        return [Value(key, self.words[at], self.line) for at, key in enumerate(keys, start)]

    def _not_made_of(self, keys: Sequence[str]) -> InputError:
        return InputError(
            f"a line with {', '.join(keys)} should follow, but the line is "
            f"{shown(' '.join(self.words))}. Correct or remove it.",
            line=self.line,
        )


class Lines:
    """The lines that are not blank, taken one at a time."""

    def __init__(self, text: str) -> None:
        self.left = sum(not line.isspace() for line in lines_of(text))
        numbered = enumerate(map(str.strip, lines_of(text)), 1)
        self._lines = ((number, line) for number, line in numbered if line)
        self.number = 1  # of the line taken last

    def take(self, expected: str) -> str:
        if not self.left:
            raise InputError(
                f"the file is cut off after this line; {expected} should follow. {COPY_AGAIN}.",
                line=self.number,
            )
        self.number, line = next(self._lines)
        self.left -= 1
        if len(line) > WORDS.most:
            WORDS.check(len(line.split(maxsplit=WORDS.most)), self.number)
        return line

    def match(self, pattern: str, expected: str, *keys: str) -> list[Value]:
        """The groups of the next line, which must be of this form in any letter case."""
        line = self.take(expected)
        found = re.fullmatch(pattern, " ".join(line.split()), re.IGNORECASE)
        if found is None:
            raise InputError(
                f"{expected} should follow, but the line is {shown(line)}. "
                "Correct it, or the count that announces it.",
                line=self.number,
            )
        return [Value(*pair, self.number) for pair in zip(keys, found.groups(), strict=True)]

    def fields(self, *keys: str) -> list[Value]:
        """A line with one word for each key."""
        expected = "a line with " + ", ".join(keys)
        return self.match(" ".join([r"(\S+)"] * len(keys)), expected, *keys)

    def label(self, start: str) -> None:
        """A line that names what follows it, such as "//Orders"."""
        self.match(f"// ?{start}.*", f"the label '//{start} ...'")

    def labelled(self, label: str) -> Value:
        """The one word in the line under that label."""
        self.label(label)
        return self.fields(label)[0]

    def row(self, expected: str) -> Row:
        return Row(self.take(expected).split(), self.number)

    def rows_until(self, label: str) -> Iterator[Row]:
        """The lines before the next one that starts with `label`, which is taken too."""
        expected, start = f"the label '{label}...'", label.lower()
        while not "".join((row := self.row(expected)).words).lower().startswith(start):
            yield row

    def skip_past(self, label: str) -> None:
        for _ in self.rows_until(label):
            pass

    def end(self, remedy: str) -> None:
        if self.left:
            self.take("")
            raise InputError(f"the text goes on after its end. {remedy}.", line=self.number)


def limited_orders(rows: Iterable[Row], head: int) -> list[Row]:
    """Rows that each hold an order: `head` words, and then two for each of its lines."""
    orders, lines = list[Row](), 0
    for row in rows:
        orders.append(row)
        ORDERS.check(len(orders), row.line)
        ORDER_LINES.check(lines := lines + (len(row.words) - head) // 2, row.line)
    return orders


@contextmanager
def blame_orders(order_lines: list[int]) -> Iterator[None]:
    """Give the errors of a whole instance the line at which their order starts."""
    try:
        yield
    except InputError as error:
        match error.field:
            case ("orders", int(index), *_):
                error.line = order_lines[index]
            case _:
                error.line = order_lines[0]
        raise
