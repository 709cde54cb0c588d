"""What one batch asks for, as every search for its tour reads it."""

from pricing.kernels.arrays import Ints, ints
from pricing.kernels.bitsets import lowest_bit
from pricing.kernels.compilation import inlined
from pricing.kernels.records import Record
from pricing.routing.demand import Demand
from pricing.routing.measure import Query

PROVEN, WANTED = range(3, 5)  # further entries of `Query.counts`: a bound, and how many are wanted
_COUNTS = 8


class Wants(Record):
    demand: Demand
    query: Query  # it has the next three too
    spots: Ints  # bit set: fixed or committed
    stop: Ints
    counts: Ints
    wanted: Ints  # scattered articles
    quantity: Ints  # by scattered article


def build_wants(demand: Demand, stop: Ints, node_work: int) -> Wants:
    articles = len(demand.first_source) - 1
    shared = ints(demand.fixed.shape[1]), stop, ints(_COUNTS)
    query = Query(demand.fixed, *shared, node_work)
    return Wants(demand, query, *shared, ints(articles), ints(articles))


@inlined
def gather_articles(wants: Wants, batch: Ints) -> int:
    """List the batch's scattered articles in `wanted`, with their quantities, and count them."""
    demand, count = wants.demand, 0
    for adding in range(2):  # first clear the quantities, then add them up
        for word in range(len(batch)):
            bits = batch[word]
            while bits:
                order = 64 * word + lowest_bit(bits)
                bits &= bits - 1
                for line in range(demand.first_line[order], demand.first_line[order + 1]):
                    article = demand.lines[line, 0]
                    if adding and wants.quantity[article] == 0:
                        wants.wanted[count] = article
                        count += 1
                    wants.quantity[article] += demand.lines[line, 1]
                    wants.quantity[article] *= adding
    wants.counts[WANTED] = count
    return count
