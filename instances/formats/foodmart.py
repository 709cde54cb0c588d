"""The Foodmart files of Valle, Beasley & da Cunha (2017): orders, products and a warehouse."""

import re
from collections.abc import Mapping

from instances.formats import foodmart_warehouse
from instances.formats.companions import Companion
from instances.formats.fields import Lines, blame, blame_orders, check_last_number, limited_orders
from instances.formats.foodmart_warehouse import Warehouse
from instances.model import Instance, Location, Order
from instances.size_limits import LOCATIONS, ORDERS

DESCRIPTION = "a Foodmart file ('numProducts product quantity')"

# The files do not state these, but the published values rest on them.
_ITEMS_PER_BASKET = 40
_BASKETS_PER_CART = 8


def recognises(text: str) -> bool:
    return re.search(r"numProducts\s", text, re.I) is not None


def parse(
    text: str, capacity: float | None, warehouse: Warehouse, products: Mapping[str, Location]
) -> Instance:
    lines = Lines(text)
    (count,) = lines.fields("the number of orders")
    lines.match("numProducts.*", "the header 'numProducts product quantity'")
    orders, order_lines = [], []
    rows = (lines.row(f"one of the {count.text} orders") for _ in range(count.count(1, ORDERS)))
    for index, row in enumerate(limited_orders(rows, head=1)):
        _, groups = row.counted([], "the number of products", ["a product", "a quantity"])
        for product, _ in groups:
            if product.text not in products:
                raise product.error(
                    ", which the locations file lacks. Correct it, or add it there."
                )
        wanted = [(product.text, quantity.count(least=1)) for product, quantity in groups]
        baskets = -(-sum(quantity for _, quantity in wanted) // _ITEMS_PER_BASKET)
        with blame(row.line):
            orders.append(Order(str(index), wanted, baskets))
        order_lines.append(row.line)
    lines.end(f"Correct the number of orders in line {count.line}")
    check_last_number(text, max(line.quantity for order in orders for line in order.lines))
    locations = {sku: products[sku] for order in orders for sku, _ in order.lines}
    with blame_orders(order_lines):
        return Instance(warehouse.layout, locations.values(), orders, capacity or _BASKETS_PER_CART)


def _recognises_products(text: str) -> bool:
    return re.search(r"^[^\S\n]*id[^\S\n]+location\b", text, re.I | re.M) is not None


def _parse_products(text: str, warehouse: Warehouse) -> dict[str, Location]:
    lines, products = Lines(text), dict[str, Location]()
    (count,) = lines.fields("the number of products")
    lines.match("id location", "the header 'id location'")
    for _ in range(count.count(1, LOCATIONS)):
        product, location = lines.fields("the product", "the location")
        if product.text in products:
            raise product.error(", as in an earlier line. Give each product one location.")
        if (number := location.count(least=0)) not in warehouse.points:
            raise location.error(
                ", which no vertex of the layout file picks. Correct it, or name another layout."
            )
        products[product.text] = Location(product.text, *warehouse.points[number], str(number))
    lines.end(f"Correct the number of products in line {count.line}")
    check_last_number(text, max(warehouse.points))
    return products


COMPANIONS = (
    Companion(
        "layout",
        foodmart_warehouse.recognises,
        foodmart_warehouse.parse,
        r"warehouse(_\d+){4}(\.txt)?",
    ),
    Companion("locations", _recognises_products, _parse_products, r"productsDB.*locations(\.txt)?"),
)
