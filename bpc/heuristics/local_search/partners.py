"""Finds a cart for an order that has left its own, and an order from there to take its place."""

from bpc.heuristics.batching import END, Batching, excess
from bpc.heuristics.local_search.chain import OVERLOADED, WORK, Chain, draw, fine
from bpc.heuristics.local_search.guide import ORDER, SAVING, TELLTALES, Guide, misfit
from bpc.heuristics.local_search.tours import Trial, draft_of
from pricing.kernels.arrays import INFINITE
from pricing.kernels.bitsets import lowest_bit
from pricing.kernels.compilation import inlined, routine

_MOST_SAMPLED = 600  # carts
_SLACK = 3  # temperatures
_PARTNER_WORK = 4


@routine
def find_partner(
    plan: Batching,
    trial: Trial,
    guide: Guide,
    chain: Chain,
    order: int,
    gain: int,
    least: int,
    heat: float,
) -> tuple[int, int, int]:
    """The best cart and order of a sample whose size is drawn too, and about what they add.

    The order may be END, and so is the cart if no swap adds less than `least`. The order has left
    the first draft, which saved `gain`. Where it would add more than that, the swap can only pay
    for its partner's sake, and is left to that one's turn.
    """
    zones, carts, count = guide.zones, plan.carts, len(chain.carts)
    best, best_partner = END, END
    place, noise, salt = draw(chain, count), int(heat), draw(chain, 1 << 30)
    sample, most = (
        1 + draw(chain, 1 + min(_MOST_SAMPLED, count)),
        gain + int(_SLACK * heat * trial.lines.usual_bins),
    )
    work = sample * (4 + zones.first_choice[order + 1] - zones.first_choice[order])
    for _ in range(min(count, sample + 1)):
        place = place + 1 if place + 1 < count else 0
        cart = chain.carts[place]
        cost = misfit(zones, order, guide.detour[cart], INFINITE)
        load = plan.load[cart]
        if chain.counts[OVERLOADED]:
            cost -= int(fine(chain, excess(carts, load, END, END)))
        if cost <= most and draft_of(trial, cart) == END:
            listed = guide.listed[cart]
            hopeful = _hopeful(guide, trial, cart, least - cost) | (cost < least) << listed
            work += _PARTNER_WORK * listed
            while hopeful:
                slot, hopeful = lowest_bit(hopeful), hopeful & (hopeful - 1)
                partner, score = (
                    END,
                    cost + (((slot + 64 * cart) * salt >> 12 & 1023) * noise >> 10),
                )
                if slot < listed:
                    partner = guide.partners[cart, slot, ORDER]
                    score -= guide.partners[cart, slot, SAVING]
                    score += misfit(zones, partner, trial.detour, least - score)
                if score < least:
                    overload = excess(carts, load, order, partner)
                    overload += excess(carts, trial.load[0], partner, END)
                    if score + fine(chain, overload) < least:
                        best, best_partner, least = (
                            cart,
                            partner,
                            score + int(fine(chain, overload)),
                        )
    chain.counts[WORK] += work
    return best, best_partner, least


@inlined
def _hopeful(guide: Guide, trial: Trial, cart: int, below: int) -> int:
    """The cart's listed orders that might add less than that to the first draft, as a bit set."""
    hopeful, detour = 0, trial.detour
    for slot in range(guide.listed[cart]):
        entry = guide.partners[cart, slot]
        one, two, three = entry[TELLTALES], entry[TELLTALES + 1], entry[TELLTALES + 2]
        least = max(min(detour[one], detour[two], detour[three]), detour[entry[TELLTALES + 3]])
        hopeful |= (least - entry[SAVING] < below) << slot
    return hopeful
