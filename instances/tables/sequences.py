"""The bins' numbers in the walking order.

Only one policy needs them, and an export's "sequence" may be anything. So a column that does not
fit is left out with a warning.
"""

from collections.abc import Hashable, Sequence
from copy import copy

from instances.errors import InputError
from instances.tables.faults import Faults
from instances.tables.numbers import Numbers
from instances.tables.table import Table
from instances.values import DECIMALS


def read_sequences(
    table: Table, numbers: Numbers, bins: Sequence[Hashable]
) -> dict[Hashable, float]:
    """By bin; `bins` has that of each row."""
    if "sequence" not in table.roles:
        return {}
    apart = copy(table)
    apart.faults = Faults()
    firsts: dict[Hashable, tuple[float, int]] = {}
    try:
        given = numbers.of(apart).amounts("sequence", may_be_empty=True)
        for bin, amount, line in zip(bins, given, table.lines, strict=True):
            if amount is None:
                continue
            number = round(float(amount), DECIMALS)
            first, first_line = firsts.setdefault(bin, (number, line))
            if first != number:
                message = f"this bin has another number in line {first_line}. Give each bin one."
                apart.faults.add(table.source, line, "sequence", message)
        apart.faults.raise_any()
    except InputError as error:
        cause = error.message.partition("\n")[0]
        table.source.warn(
            f"the sequence numbers are left out: {cause} "
            "If the column means something else, say --column sequence=.",
            error.line,
        )
        return {}
    return {bin: number for bin, (number, _) in firsts.items()}
