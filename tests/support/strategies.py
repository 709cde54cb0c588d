"""Seeded random instances. Hypothesis picks the seeds and names the one that fails.

Set JOBPRP_SOAK=20 to run twenty times as many cases.
"""

import math
import os
from dataclasses import replace

from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from instances.cart_limits import overloads
from instances.model import Instance, Layout, Location, Order

STORAGES = ("dedicated", "scattered", "stock")
WEIGHTS = ("unit", "whole", "zeros", "fractional", "huge", "unlimited")
SOAK = int(os.environ.get("JOBPRP_SOAK", "1"))


def cases(count):
    """Run a test with `count` values of its argument `seed`."""
    configured = settings(
        max_examples=count * SOAK,
        derandomize=True,
        deadline=None,
        phases=[Phase.explicit, Phase.generate],  # a smaller seed is no simpler a case
        suppress_health_check=list(HealthCheck),
    )
    # Among integers, Hypothesis would mix in constants from whatever source has been imported.
    bits = st.lists(st.booleans(), min_size=31, max_size=31)
    seeds = bits.map(lambda bits: sum(bit << place for place, bit in enumerate(bits)))
    return lambda test: configured(given(seed=seeds)(test))


def random_instance(
    rng,
    orders=6,
    skus=7,
    storage=None,
    weights=None,
    decimals=None,
    lines=3,
    per_cart=None,
    **shape,
):
    """Options left out are drawn, but there is stock only on request.

    Orders have up to `lines` lines, and a cart takes about `per_cart` of them. `shape` goes to
    `random_layout`.
    """
    decimals = rng.choice([0, 0, 1, 2, 6]) if decimals is None else decimals
    storage = storage or rng.choice(["dedicated", "scattered"])
    layout = random_layout(rng, decimals, **shape)
    sizes, capacity = random_weights(rng, orders, weights, per_cart)
    names = [f"s{sku}" for sku in range(skus)]
    wanted = [
        {sku: rng.randint(1, 3) for sku in rng.sample(names, rng.randint(1, min(lines, skus)))}
        for _ in range(orders)
    ]
    # With stock, the brute force tries every subset of the points.
    most_points = 10 if storage == "stock" else None
    points, locations = [], []
    for sku in names:
        bins = []
        for _ in range(1 if storage == "dedicated" else rng.randint(1, 5)):
            if points and (len(points) == most_points or rng.random() < 0.1):
                point = rng.choice(points)
            else:
                points.append(point := _random_point(rng, layout, decimals))
            bins.append(Location(sku, *point))
        if storage == "stock":
            bins = _stocked(rng, bins, sum(order.get(sku, 0) for order in wanted))
        locations += bins
    return Instance(layout, locations, _orders(wanted, sizes), capacity)


def with_limits(rng, instance):
    """The instance with volumes, and with some of the limits besides its capacity."""
    volumes, most = random_weights(rng, len(instance.orders), rng.choice(WEIGHTS[:-1]))
    orders = [replace(o, volume=v) for o, v in zip(instance.orders, volumes, strict=True)]
    items = [order.items for order in orders]
    limits = {
        "max_items": max(*items, sum(rng.sample(items, 3))),
        "max_orders": rng.randint(2, 4),
        "max_volume": most,
    }
    return replace(
        instance, orders=orders, **dict(rng.sample([*limits.items()], rng.randint(1, 3)))
    )


def random_rules(rng, instance):
    """Arguments of `solve`. The pairs follow a random plan, so that they can all be met."""
    rules = {"tour_cost": rng.choice([0, 0.5, 3, 7.31, 40, 1000, 1 / 3])}
    carts = []
    for order in rng.sample(instance.orders, len(instance.orders)):
        roomy = [cart for cart in carts if not overloads(instance.limits, [*cart, order])]
        rng.choice(roomy).append(order) if roomy else carts.append([order])
    ids = [[order.id for order in cart] for cart in carts]
    if rng.random() < 0.6 and len(ids) > 1:
        some = (rng.sample(ids, rng.randint(2, min(3, len(ids)))) for _ in instance.orders)
        rules["apart"] = [[*map(rng.choice, each)] for each in some if rng.random() < 0.6]
    if rng.random() < 0.5:
        shared = (cart for cart in ids if len(cart) > 1 and rng.random() < 0.4)
        rules["together"] = [rng.sample(cart, rng.randint(2, len(cart))) for cart in shared]
    return rules


def crowded_instance(rng, orders=6, storage="scattered", per_cart=None):
    """Over 64 positions in one aisle, all of SKUs that are ordered. Dedicated needs 65 orders."""
    layout = random_layout(rng, 2)
    crowded = rng.choice(layout.aisles)
    skus = 2 * orders if storage == "dedicated" else orders + 2
    hundredths = range(round(100 * layout.front), round(100 * layout.back) + 1)
    # Positions bunched at one end leave the bit set's later words to decide the tour.
    hundredths = rng.choice([hundredths, hundredths[:200], hundredths[-200:]])
    depths = rng.sample(hundredths, orders if storage == "dedicated" else rng.randint(66, 140))
    depths.sort()
    points = [(crowded, depth / 100) for depth in depths]
    owners = [index * (skus // 2) // len(points) for index in range(len(points))]
    locations = [Location(f"s{sku}", *point) for sku, point in zip(owners, points, strict=True)]
    for sku in range(skus):
        elsewhere = (sku >= skus // 2) + (storage != "dedicated") * rng.randint(0, 2)
        locations += [Location(f"s{sku}", *_random_point(rng, layout, 2)) for _ in range(elsewhere)]
    wanted = [
        {f"s{order % (skus // 2)}": 1, f"s{rng.randrange(skus // 2, skus)}": 1}
        for order in range(orders)
    ]
    sizes, capacity = random_weights(rng, orders, "unit", per_cart)
    return Instance(layout, locations, _orders(wanted, sizes), capacity)


def wide_instance(rng, light=8, storage=None):
    """65 to 135 orders, but few batches: only `light` orders leave room in their cart."""
    count = rng.choice([65, 70, 129, 135])
    instance = random_instance(rng, count, storage=storage)
    at_word_ends = [order for order in (0, 63, 64, 127, 128) if order < count]
    chosen = list(dict.fromkeys([*at_word_ends, *rng.sample(range(count), light)]))[:light]
    orders = [
        replace(order, weight=rng.randint(1, 6) if index in chosen else 12)
        for index, order in enumerate(instance.orders)
    ]
    return replace(instance, orders=orders, capacity=12)


def thin_stock_instance(rng, aisles=None, skus=8, bins=6, decimals=None, **shape):
    """One pick list whose lines each need several of their bins."""
    decimals = rng.choice([0, 0, 1, 6]) if decimals is None else decimals
    layout = random_layout(rng, decimals, **shape)
    if aisles:
        layout = Layout(range(0, 3 * aisles, 3), [0, 60], (0, 0))
    locations = [
        Location(f"s{sku}", *_random_point(rng, layout, decimals), stock=rng.randint(1, 3))
        for sku in range(skus)
        for _ in range(bins)
    ]
    return Instance(
        layout, locations, [Order("o", {f"s{sku}": rng.randint(1, bins) for sku in range(skus)})]
    )


def random_shape(rng, most_blocks=4):
    """Options of `random_layout`, other than those of one plain block."""
    blocks = rng.randint(1, most_blocks)
    depot_ways, end_depots = rng.random() < 0.3, rng.random() < 0.3
    return {
        "blocks": blocks,
        "depot_ways": depot_ways or (blocks == 1 and not end_depots),
        "end_depots": end_depots,
    }


def shape_for_rules(rng):
    return random_shape(rng) | {"end_depots": False, "blocks": rng.randint(2, 4)}


def random_layout(rng, decimals, blocks=1, depot_ways=False, end_depots=False):
    def step(least, most):
        return round(rng.uniform(least, most), decimals)

    aisles = [step(-5, 5)]
    spacing = rng.choice([2, 6, 20])
    for _ in range(rng.randint(0, 5)):
        aisles.append(round(aisles[-1] + step(1, spacing), decimals))
    cross_aisles = [rng.choice([0, step(-5, 5)])]
    for _ in range(blocks):
        cross_aisles.append(round(cross_aisles[-1] + step(3, rng.choice([6, 30])), decimals))
    front, back = cross_aisles[0], cross_aisles[-1]
    between = step(aisles[0], aisles[-1])
    x = rng.choice([rng.choice(aisles), between, aisles[0] - step(1, 4), aisles[-1] + step(1, 4)])
    offset = rng.choice([0, step(1, 3)])
    distances, ends = [], []
    if depot_ways:
        offset += 1
        detours = [rng.choice([1, 1, step(1, 15)]) for _ in aisles]
        distances = [
            round(math.hypot(aisle - x, offset) + detour, decimals)
            for aisle, detour in zip(aisles, detours, strict=True)
        ]
    y = rng.choice([front - offset, back + offset])
    if end_depots:
        ends = [(rng.choice(aisles), rng.choice(cross_aisles)) for _ in range(rng.randint(1, 4))]
    return Layout(aisles, cross_aisles, (round(x, decimals), round(y, decimals)), distances, ends)


def random_weights(rng, count, kind=None, per_cart=None):
    """The weights of `count` orders, and a capacity."""
    kind = kind or rng.choice(WEIGHTS)
    draw = {
        "unit": lambda: 1,
        "whole": lambda: rng.randint(1, 9),
        "zeros": lambda: rng.choice([0, 0, 2, 4, 6]),
        "fractional": lambda: rng.choice([0.1, 0.2, 0.3, round(rng.uniform(0.01, 0.5), 6)]),
        "huge": lambda: rng.choice([1, 10**6, 2 * 10**6, 3 * 10**6]) + rng.randint(0, 2),
        "unlimited": lambda: rng.randint(0, 9),
    }[kind]
    weights = [draw() for _ in range(count)]
    if kind == "unlimited":
        return weights, None
    # Some batch fills the cart exactly, which is where rounding would show.
    full = sum(rng.sample(weights, min(count, per_cart or rng.randint(2, 5))))
    return weights, round(max(full, *weights), 6) or 1


def _orders(wanted, weights):
    return [Order(f"o{index}", lines, weights[index]) for index, lines in enumerate(wanted)]


def _random_point(rng, layout, decimals):
    inside = round(rng.uniform(layout.front, layout.back), decimals)
    odds = [12, *[1] * len(layout.cross_aisles)]
    return rng.choice(layout.aisles), rng.choices([inside, *layout.cross_aisles], odds)[0]


def _stocked(rng, bins, demand):
    """Bins that hold the demand and little more. Some are empty, a few never run out."""
    holders = rng.choices(range(len(bins)), k=demand + rng.choice([0, 1, demand]))
    return [
        replace(at, stock=None if rng.random() < 0.1 else holders.count(index))
        for index, at in enumerate(bins)
    ]
