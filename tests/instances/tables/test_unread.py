"""Columns that are not read, and roles that are made of several."""

import pytest

from tests.support.tables import export, lines_of, refusal

ORDERS = "order,Model,Size\n1,boot,41\n1,boot,44.0\n"
PLACES = "Model,Size,bin,x,y\nboot,41,P,0,1\nboot,44,Q,3,9\n"


def test_sizes_are_pointed_out_or_kept_apart(tmp_path, caplog):
    instance = export(tmp_path, ORDERS, PLACES, columns={"sku": "Model+Size"})
    assert (lines_of(instance), caplog.text) == ({"1": {"boot-41": 1, "boot-44": 1}}, "")
    export(tmp_path, ORDERS, PLACES, columns={"sku": "Model"})
    assert caplog.text.count("--column 'sku=Model+Size'") == 2
    assert "Did you mean 'Size'?" in refusal(tmp_path, ORDERS, PLACES, columns={"sku": "Model+Siz"})


def test_joined_parts_never_make_two_articles_one(tmp_path):
    orders = "order,Model,Size,x,y\n1,a-b,c,0,1\n1,a,b-c,3,1\n"
    assert "give 'a-b-c', as do" in refusal(tmp_path, orders, None, columns={"sku": "Model+Size"})


@pytest.mark.parametrize(
    ("heading", "cells", "option"),
    [
        ("Quality Hold", ("no", "yes"), "--where 'Quality Hold=no'"),
        ("Warehouse", ("North", "South"), "--where 'Warehouse=North'"),
        ("Pack", ("box", "bag"), "--column 'unit=Pack'"),
        ("Best Before", ("2027-01-01", "2027-02-01"), "--oldest-first 'Best Before'"),
        ("Colour", ("red", "blue"), "--column 'sku=sku+Colour'"),
        ("Reserved", ("0", "2"), "--column 'reserved=Reserved'"),
        ("z", ("1", "2"), "--column 'level=z'"),
    ],
)
def test_a_lookalike_is_named_with_its_option(heading, cells, option, tmp_path, caplog):
    places = "sku,x,y,stock,{}\nbolt,0,1,5,{}\nbolt,3,1,5,{}\n".format(heading, *cells)
    export(tmp_path, "order,sku\n1,bolt\n", places)
    export(tmp_path, "order,sku\n1,bolt\n", places, columns={"ignore": heading})
    (warning,) = caplog.messages
    assert f"locations.csv:1: the column '{heading}' looks like" in warning
    assert option in warning


def test_merged_rows_that_differ(tmp_path, caplog):
    orders = "order,sku,Engraving\n1,bolt,Ada\n1,bolt,Bo\n"
    places = "sku,bin,x,y,stock,Supplier\nbolt,P,0,1,5,Acme\nbolt,P,0,1,2,Bolton\n"
    assert export(tmp_path, orders, places).locations[0].stock == 7
    of_orders, of_places = caplog.messages
    assert "orders.csv:3: this row and line 2 are merged" in of_orders
    assert "--carry 'Engraving'" in of_orders
    assert "differ in 'Supplier'" in of_places
    caplog.clear()
    export(tmp_path, orders, places, carry=["Engraving", "Supplier"])
    assert not caplog.text


def test_harmless_columns_get_no_warning(tmp_path, caplog):
    orders = "order,sku,qty,Unit Price,Status,Site,State\n1,bolt,1,2,open,N,NY\n2,nut,1,3,open,N,\n"
    places = "sku,bin,x,y,stock,Size,Min Qty\nbolt,P,0,1,5,M8,1\nnut,Q,3,1,5,M6,2\n"
    assert (len(export(tmp_path, orders, places).orders), caplog.text) == (2, "")


@pytest.mark.parametrize(
    ("heading", "cells", "option"),
    [
        ("Phase", ("new", "Cancelled"), "--where 'Phase!=Cancelled'"),
        ("Suivi", ("neuf", "annulée"), "--where 'Suivi!=annulée'"),
        ("État", ("ouvert", "retenu"), "--where 'État=ouvert'"),
        ("Almacén", ("N", "S"), "--where 'Almacén=N'"),
        ("Taglia", ("M", "L"), "--column 'sku=sku+Taglia'"),
        ("Geblokkeerd", ("nee", "ja"), "--where 'Geblokkeerd=nee'"),
        ("Größe", ("M", "L"), "--column 'sku=sku+Größe'"),
        ("Delivered", ("Yes", "Yes"), "--where 'Delivered!=Yes'"),
        ("Status", ("void", ""), "--where 'Status!=void'"),
        ("Picked", ("no", "x"), "--where 'Picked=no'"),
        ("Cancelled Qty", ("0", "1"), "--column 'shipped=Cancelled Qty'"),
    ],
)
def test_a_lookalike_among_orders(heading, cells, option, tmp_path, caplog):
    export(tmp_path, "order,sku,qty,{}\n1,bolt,2,{}\n2,nut,2,{}\n".format(heading, *cells))
    (warning,) = caplog.messages
    assert option in warning
