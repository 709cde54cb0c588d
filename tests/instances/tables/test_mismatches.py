import pytest

from tests.support.tables import export


@pytest.mark.parametrize("held", [("ada", "bo"), ("bo", "bo")])
def test_a_heading_of_both_tables_with_other_values(held, tmp_path, caplog):
    orders = "order,sku,Ägare\n1,bolt,ada\n"
    export(tmp_path, orders, "sku,x,y,Ägare\nbolt,0,1,{}\nbolt,3,1,{}\n".format(*held))
    (warning,) = caplog.messages
    assert "differs for SKU 'bolt'" in warning
    assert "--column 'sku=sku+Ägare'" in warning


def test_values_that_match_or_cannot_matter(tmp_path, caplog):
    orders = "order,sku,qty,Brand,Notes,Price,Site,Owner\n1,bolt,1,ACME,ring twice,2,N,Al\n"
    places = "sku,x,y,Brand,Notes,Price,Warehouse,Plant\n"
    places += "bolt,0,1,Acme,dusty,1,n,7\nnut,3,1,a,,1,n,7\nnut,6,1,b,,1,n,7\n"
    assert (len(export(tmp_path, orders, places).orders), caplog.text) == (1, "")


@pytest.mark.parametrize("heading", ["Location Code", "Site"])
def test_sites_under_different_headings(heading, tmp_path, caplog):
    orders, places = f"order,sku,{heading}\n1,bolt,EAST\n", "sku,bin,x,y,Plant\nbolt,P,0,1,WEST\n"
    export(tmp_path, orders, places)
    export(tmp_path, orders, places, columns={"ignore": "Plant"})
    export(tmp_path, orders, places.replace("WEST", "East"))
    (warning,) = caplog.messages
    assert f"for 'EAST' in '{heading}', but the stock is at 'WEST' in 'Plant'" in warning
