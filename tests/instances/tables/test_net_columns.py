import pytest

from tests.support.tables import export

ONE_BOLT = "order,sku\n1,bolt\n"


def stocks(folder, places, **keywords):
    return [at.stock for at in export(folder, ONE_BOLT, places, **keywords).locations]


def test_what_has_shipped_is_taken_off_once(tmp_path, caplog):
    named = {"shipped": "Sent"}
    both = export(tmp_path, "order,sku,Qty,Sent,Open Qty\n1,bolt,9,2,7\n", columns=named)
    net = export(tmp_path, "order,sku,Sent,Open Qty\n1,bolt,2,7\n", columns=named)
    assert both.orders[0].items == net.orders[0].items == 7
    of_both, of_net = caplog.messages
    assert "the quantity is 'Qty' less 'Sent'" in of_both
    assert "'Sent' is not taken off 'Open Qty'" in of_net


@pytest.mark.parametrize("gross", ["On hand", "Quantity"])
def test_so_is_what_is_reserved(gross, tmp_path):
    places = f"sku,x,y,{gross},Held,Available\nbolt,0,1,8,3,5\n"
    assert stocks(tmp_path, places, columns={"reserved": "Held"}) == [5]


@pytest.mark.parametrize("gross", ["On hand", "Quantity"])
def test_an_empty_cell_falls_back_on_the_gross_stock(gross, tmp_path, caplog):
    places = f"sku,x,y,{gross},Available\nbolt,0,1,0,\nbolt,0,2,3,\nbolt,0,3,8,6\n"
    assert stocks(tmp_path, places) == [0, 3, 6]
    (warning,) = caplog.messages
    assert f"from '{gross}' where that is empty" in warning


def test_an_empty_stock_is_pointed_out_unless_it_is_called_so(tmp_path, caplog):
    places = "sku,x,y,{}\nbolt,0,1,\nbolt,0,2,4\nnut,0,3,\n"
    assert (stocks(tmp_path, places.format("Stock")), caplog.text) == ([None, 4, None], "")
    assert stocks(tmp_path, places.format("Qty")) == [None, 4, None]
    assert "'Qty' is empty for SKU 'bolt', so its stock here is unlimited (1 such" in caplog.text


def test_odoo_s_stock_and_its_reservations(tmp_path, caplog):
    places = "Product,x,y,Inventoried Quantity,Reserved Quantity\nbolt,0,1,8,3\n"
    assert stocks(tmp_path, places) == [8]
    assert "--column 'reserved=Reserved Quantity'" in caplog.text
    assert stocks(tmp_path, places, columns={"reserved": "Reserved Quantity"}) == [5]
