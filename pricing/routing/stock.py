"""What shared stock adds to the cost of a batch: a price for each unit, and rules on spots."""

import numpy as np

from pricing.kernels.arrays import Floats, Ints, ints
from pricing.kernels.records import Record


class StockTerms(Record):
    prices: Floats  # by source of a scattered article, in units of the grid
    by_price: Ints  # the sources of each article, cheapest first
    rules: Ints  # (order, spot, 1 if its tour passes there or 0 if it takes nothing there)
    scale: float  # costs count in so many parts of a unit
    walks: bool  # whether the tour's length counts
    takes: Ints  # by source: what the last route takes
    detours: Floats  # scratch, by source
    excess: Floats  # scratch, by missed article: how much more it costs on the tour


NO_TERMS = StockTerms(
    np.zeros(0), ints(0), ints(0, 3), 1.0, True, ints(0), np.zeros(0), np.zeros(0)
)
