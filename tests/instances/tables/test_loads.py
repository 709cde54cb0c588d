"""Groups and further limits, also on split orders."""

import pytest

from tests.support.tables import LAYOUT, PLACES, export, lines_of, refusal


def loads_of(instance):
    return [dict(order.loads)["totes"] for order in instance.orders]


def test_groups_from_the_orders_or_from_the_locations(tmp_path, caplog):
    orders = "order,sku,Carrier\n1,bolt,DHL\n1,nut,\n2,nut,dhl\n3,nut,\n"
    instance = export(tmp_path, orders, group_by="carrier")
    assert ([order.group for order in instance.orders], caplog.text) == (["DHL", "DHL", ""], "")
    instance = export(
        tmp_path, orders, "sku,x,y,Zone\nbolt,0,1,dry\nnut,3,1,cold\n", group_by="Zone"
    )
    assert [order.group for order in instance.orders] == ["cold + dry", "cold", "cold"]
    assert "order '1' has 'cold', 'dry' in 'Zone'" in caplog.text


@pytest.mark.parametrize(
    ("second", "limit", "load", "said"),
    [
        ("", "totes=5", 2, ""),
        ("2", {"totes": 5}, 2, "is read per order"),
        ("1", ["totes=5"], 3, "is read per line"),
        ("2", "totes:line=5", 4, ""),
    ],
)
def test_a_load_is_per_order_or_per_line(second, limit, load, said, tmp_path, caplog):
    instance = export(tmp_path, f"order,sku,totes\n1,bolt,2\n1,nut,{second}\n", limit=limit)
    assert (loads_of(instance), instance.max_loads) == ([load], (("totes", 5),))
    assert said in caplog.text if said else not caplog.text


def test_too_many_lines_are_refused_or_split(tmp_path):
    orders, layout = "order,sku\n1,rope\n1,bolt\n1,nut\n", LAYOUT + "max_lines = 2"
    assert "csv:2: order '1' has 3 lines" in refusal(tmp_path, orders, PLACES, layout)
    instance = export(tmp_path, orders, PLACES, layout, split_orders=True)
    assert lines_of(instance) == {"1/1": {"bolt": 1, "nut": 1}, "1/2": {"rope": 1}}


def test_parts_keep_their_group_loads_bins_and_rows(tmp_path):
    orders = "order,sku,qty,bin,via,totes\n1,bolt,3,A-1,UPS,3\n1,rope,1.5,,,\n"
    options = {"keep_bins": True, "group_by": "via", "limit": "totes=3", "max_items": 4}
    instance = export(tmp_path, orders, split_orders=True, **options)
    assert [(order.group, order.kept_bins) for order in instance.orders] == [
        ("UPS", (("bolt", "A-1", 3),)),
        ("UPS", ()),
    ]
    assert loads_of(instance) == [3, 1]
    assert [row[:4] for row in instance.paperwork.rows] == [
        ("1/1", "bolt", 3, 2),
        ("1/1", "rope", 1, 3),
        ("1/2", "rope", 0.5, 3),
    ]


@pytest.mark.parametrize(
    "line",
    [
        'limit = "totes"',
        "limit = {totes = 0}",
        'keep_bins = "yes"',
        'shortage = "wait"',
        "carry = 1",
    ],
)
def test_a_bad_key_names_its_line(line, tmp_path):
    assert refusal(tmp_path, layout=LAYOUT + line).startswith("layout.toml:4: ")
