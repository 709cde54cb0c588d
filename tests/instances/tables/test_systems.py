"""Exports in the shapes of shop and ERP systems."""

import pytest

from tests.support.tables import NAMED_AISLES, PLACES, bins_of, export, left_out, lines_of, refusal

EXPORTS = {
    "Shopify": "Name,Email,Financial Status,Lineitem quantity,Lineitem name,Lineitem sku,Id\n"
    "7,a@b.example,paid,2,Bolt,bolt,991\n7,,,4,Nut,nut,\n8,,paid,3,Rope,rope,992\n",
    "ShipStation": "Order - Number,Order - Status,Item - SKU,Item - Name,Item - Qty\n"
    "7,awaiting_shipment,bolt,Bolt,2\n7,awaiting_shipment,nut,Nut,4\n"
    "8,awaiting_shipment,rope,R,3\n",
    "Amazon": "order-id\torder-item-id\tsku\tproduct-name\tquantity-purchased\tquantity-shipped\t"
    "quantity-to-ship\n7\t1\tbolt\tB\t2\t0\t2\n7\t2\tnut\tN\t4\t0\t4\n8\t3\trope\tR\t3\t0\t3\n",
    "Odoo": "Order Reference,Customer,Order Lines/Product,Order Lines/Quantity\n"
    "7,Ada,[bolt] Bolt M8,2.0\n,,[nut] Nut M8,4.0\n8,Bo,[rope] Rope,3.0\n",
    "Odoo for import": "id,name,order_line/product_id,order_line/product_uom_qty\n"
    "x1,7,bolt,2\n,,nut,4\nx2,8,rope,3\n",
    "Odoo picking": "Reference,Operations/Product,Operations/Demand\n7,bolt,2\n,nut,4\n8,rope,3\n",
    "ERPNext": "ID,Status,ID (Items),Item Code (Items),Quantity (Items),UOM (Items)\n"
    "7,To Deliver,a,bolt,2,Nos\n,,b,nut,4,Nos\n8,To Deliver and Bill,c,rope,3,Nos\n",
    "Business Central": "Document No.,Line No.,Type,No.,Location Code,Quantity,"
    "Outstanding Quantity,Unit of Measure Code\n"
    "7,10000,Item,bolt,W,2,2,PCS\n7,20000,Item,nut,W,4,4,PCS\n8,10000,Item,rope,W,3,3,PCS\n",
}
ONE_BOLT = "order,sku\n1,bolt\n"


@pytest.mark.parametrize("system", EXPORTS)
def test_headings_are_known(system, tmp_path, caplog):
    instance = export(tmp_path, EXPORTS[system])
    assert lines_of(instance) == {"7": {"bolt": 2, "nut": 4}, "8": {"rope": 3}}
    assert not caplog.text


def test_shopify_s_fulfilled_lines_are_not_picked_again(tmp_path, caplog):
    orders = "Name,Lineitem sku,Lineitem fulfillment status\n#1,bolt,pending\n#2,nut,fulfilled\n"
    assert left_out(export(tmp_path, orders)) == [(3, "#2", "nut", "")]
    assert "csv:3: this row is left out: the line is fulfilled" in caplog.text
    both = export(tmp_path, orders, where="Lineitem fulfillment status=pending,fulfilled")
    assert len(both.orders) == 2


@pytest.mark.parametrize("heading", ["Open Qty", "Outstanding Quantity", "Qty. to Ship"])
def test_the_open_quantity_goes_first(heading, tmp_path, caplog):
    orders = f"order,sku,Quantity,Qty Shipped,{heading}\n1,bolt,9,6,3\n"
    assert lines_of(export(tmp_path, orders)) == {"1": {"bolt": 3}}
    (warning,) = caplog.messages
    assert f"read from '{heading}', not from 'Quantity'" in warning


def test_an_empty_column_does_not_go_first(tmp_path):
    assert export(tmp_path, "order,sku,Qty,Qty to pick\n1,bolt,9,\n").orders[0].items == 9
    places = "sku,bin,x,y,stock,Available\nbolt,A,0,1,5,yes\n"
    assert export(tmp_path, ONE_BOLT, places).locations[0].stock == 5


def test_what_has_shipped_is_taken_off_on_request(tmp_path, caplog):
    orders = "order,sku,Quantity,Delivered Qty\n1,bolt,9,6\n"
    assert export(tmp_path, orders).orders[0].items == 9
    assert "--column 'shipped=Delivered Qty'" in caplog.text
    assert export(tmp_path, orders, columns={"shipped": "Delivered Qty"}).orders[0].items == 3


def test_available_stock_goes_first(tmp_path, caplog):
    places = "sku,bin,x,y,On Hand,Reserved,Available Qty\nbolt,A,0,1,7,5,2\n"
    assert bins_of(export(tmp_path, ONE_BOLT, places)) == [("bolt", "A", 0, 1, 2)]
    (warning,) = caplog.messages
    assert "read from 'Available Qty', not from 'On Hand'" in warning


@pytest.mark.parametrize("heading", ["Quantity", "Actual Qty", "Menge"])
def test_a_quantity_among_locations_is_the_stock(heading, tmp_path, caplog):
    places = f"Product,Location,x,y,{heading}\nbolt,WH/A,0,1,6.00\n"
    assert bins_of(export(tmp_path, ONE_BOLT, places)) == [("bolt", "WH/A", 0, 1, 6)]
    assert not caplog.text
    assert export(tmp_path, ONE_BOLT, places, columns={"stock": ""}).locations[0].stock is None


def test_an_id_holds_for_the_lines_below(tmp_path, caplog):
    assert lines_of(export(tmp_path, "order,sku\n1,bolt\n,nut\n")) == {"1": {"bolt": 1, "nut": 1}}
    assert "csv:3: this row has no order, and is taken as a line of the order above" in caplog.text
    assert "csv:2: the order is empty" in refusal(tmp_path, "order,sku\n,bolt\n1,nut\n", PLACES)


def test_so_do_an_order_s_date_and_status(tmp_path):
    orders = (
        "order,date,status,sku\n1,2026-01-05,open,bolt\n,,,nut\n2,2026-01-05,void,nut\n,,,rope\n"
    )
    instance = export(tmp_path, orders, date="2026-01-05", where="status!=void")
    assert lines_of(instance) == {"1": {"bolt": 1, "nut": 1}}


def test_erpnext_s_warehouses_are_bins_and_its_stock_unit_is_the_base(tmp_path, caplog):
    orders = "Sales Order,Item Code,Qty,UOM,UOM Conversion Factor,Stock UOM\n1,bolt,2,Box,6,Nos\n"
    stock = "Item Code,Warehouse,Actual Qty\nbolt,B-07 - AC,30\n"
    instance = export(tmp_path, orders, stock, NAMED_AISLES, bin_pattern="{aisle}-{slot} *")
    assert (bins_of(instance), caplog.text) == ([("bolt", "B-07 - AC", 3, 7, 30)], "")
    (row,) = instance.paperwork.rows
    assert (row.quantity, dict(row.fields)) == (12, {"unit": "Nos", "ordered": "2 Box"})
