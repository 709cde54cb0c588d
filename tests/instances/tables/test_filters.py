import pytest

from tests.support.tables import LAYOUT, export, left_out, lines_of, refusal

ORDERS = "order,sku,Status\n1,bolt,Open\n2,bolt,cancelled\n3,bolt,released\n"
PLACES = "sku,bin,x,y,Status\nbolt,P,0,1,blocked\nbolt,Q,3,9,free\n"


@pytest.mark.parametrize(
    "where",
    [
        "status=open, released,free",
        ["Status!=cancelled", "Status != blocked"],
        ["Status=open,released", "Status!=blocked"],
        ["Status=open,released", "Status=free"],
        {"Status": ["open", "released", "free"]},
    ],
)
def test_rows_are_kept_in_whichever_table_has_the_column(where, tmp_path, caplog):
    instance = export(tmp_path, ORDERS, PLACES, where=where)
    assert (list(lines_of(instance)), [at.bin for at in instance.locations]) == (["1", "3"], ["Q"])
    assert left_out(instance) == [(2, "", "bolt", ""), (3, "2", "bolt", "")]
    assert not caplog.text


def test_without_a_filter_both_tables_get_a_warning(tmp_path, caplog):
    assert len(export(tmp_path, ORDERS, PLACES).orders) == 3
    assert "--where 'Status=Open,released'" in caplog.messages[0]
    assert "--where 'Status=free'" in caplog.messages[1]


def test_an_option_replaces_the_layout_s_filter_on_its_own_column(tmp_path):
    layout = LAYOUT + 'where = ["bin=Q", "order=1"]'
    instance = export(tmp_path, ORDERS, PLACES, layout, where="order=3")
    assert (list(lines_of(instance)), len(instance.locations)) == (["3"], 1)


def test_a_misspelt_value_is_pointed_out(tmp_path, caplog):
    export(tmp_path, ORDERS, where="Status!=canceled")
    assert "no row has 'canceled' in 'Status', but some have 'cancelled'" in caplog.text


@pytest.mark.parametrize(
    ("where", "cause"),
    [
        ("Status", "is not understood"),
        ("Statos=open", "orders.csv:1: there is no column 'Statos' for --where. Did you mean"),
        ("Status=open", "locations.csv:1: no row passes the filter 'Status=open'"),
    ],
)
def test_a_bad_filter(where, cause, tmp_path):
    assert cause in refusal(tmp_path, ORDERS, PLACES, where=where)


@pytest.mark.parametrize(
    ("value", "option"), [("blocked", "Status!=blocked"), ("inspection", "Status=free")]
)
def test_dropping_rows_of_one_table_does_not_vouch_for_the_other(value, option, tmp_path, caplog):
    export(tmp_path, ORDERS, PLACES.replace("blocked", value), where="Status!=cancelled")
    (warning,) = caplog.messages
    assert f"locations.csv:1: the column 'Status' still has '{value}'" in warning
    assert f"--where '{option}'" in warning


@pytest.mark.parametrize(("where", "line"), [("Status!=void", 3), ("Status=open", 5)])
def test_an_order_that_a_filter_tears_is_pointed_out(where, line, tmp_path, caplog):
    orders = "order,sku,Status\n1,bolt,void\n1,nut,\n2,bolt,open\n2,nut,\n3,rope,\n"
    export(tmp_path, orders, where=where)
    (warning,) = caplog.messages
    assert f"csv:{line}: order '{line // 2}' is picked in part (1 such" in warning
