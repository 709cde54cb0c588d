"""A small warehouse's own files, for tests that change one thing in them."""

import pytest

import bpc

ORDERS = "order,sku,quantity\n001,007,2\n001,Möhre,1\n002,007,3\n"
LOCATIONS = "sku,bin,x,y\n007,A-1,0.5,4.5\nMöhre,B-2,3,9\nMöhre,C-1,6,2\n"
LAYOUT = "aisles = [0, 3, 6]\ncross_aisles = [0, 20]\ndepot = [0, 0]\n"


def save(folder, orders=ORDERS, locations=LOCATIONS, layout=LAYOUT, encoding="utf-8"):
    """The path of the orders, and the keywords that name the other files."""
    files = {"layout": folder / "layout.toml"}
    files["layout"].write_text(layout, "utf-8")
    (folder / "orders.csv").write_text(orders, encoding)
    if locations is not None:
        files["locations"] = folder / "locations.csv"
        files["locations"].write_text(locations, encoding)
    return folder / "orders.csv", files


def read(folder, orders=ORDERS, locations=LOCATIONS, layout=LAYOUT, encoding="utf-8", **keywords):
    path, files = save(folder, orders, locations, layout, encoding)
    return bpc.read(path, **files, **keywords)


def refusal(folder, *texts, **keywords):
    with pytest.raises(bpc.InputError) as caught:
        read(folder, *texts, **keywords)
    return str(caught.value).replace(str(folder / "x")[:-1], "")


def lines_of(instance):
    return {order.id: dict(order.lines) for order in instance.orders}


PLACES = "sku,bin,x,y\nbolt,A-1,0,4\nnut,B-2,3,9\nrope,C-3,6,12\n"
NAMED_AISLES = (
    LAYOUT + 'aisle_names = ["A", "B", "C"]\nslots = {count = 19, spacing = 1, first = 1}\n'
)


def export(folder, orders, locations=PLACES, layout=LAYOUT, **keywords):
    """With a limit, so that a clean export gives no warning."""
    return read(folder, orders, locations, layout, **{"max_orders": 9, **keywords})


def bins_of(instance):
    return [(at.sku, at.bin, at.x, at.y, at.stock) for at in instance.locations]


def left_out(instance):
    return [(row.line, row.order, row.sku, row.quantity) for row in instance.paperwork.left_out]
