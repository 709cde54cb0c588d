import pytest

import bpc


def test_the_recipe():
    arguments = {"recipe": "narrow-aisles", "aisles": 5, "blocks": 2, "order_size": (5, 25)}
    wave = bpc.generate(**arguments)
    assert wave.layout == bpc.Layout([0, 5, 10, 15, 20], [0, 26, 52], (0, -1.5))
    sizes = [len(order.lines) for order in wave.orders]
    assert len(sizes) == 100
    assert 5 <= min(sizes) < 8 < 22 < max(sizes) <= 25
    assert (
        bpc.generate(**arguments).orders == wave.orders != bpc.generate(**arguments, seed=1).orders
    )


@pytest.mark.parametrize("order_size", [0, (9, 3), (1, 2, 3), 501])
def test_bad_order_sizes(order_size):
    with pytest.raises(bpc.InputError, match="order"):
        bpc.generate(recipe="narrow-aisles", order_size=order_size)
