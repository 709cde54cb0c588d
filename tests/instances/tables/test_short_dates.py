import pytest

from tests.support.tables import LAYOUT, export


def turns(folder, cells, layout=LAYOUT):
    rows = "".join(f"milk,0,{at},5,{cell}\n" for at, cell in enumerate(cells))
    places = "sku,x,y,stock,Since\n" + rows
    instance = export(folder, "order,sku\n1,milk\n", places, layout, oldest_first="Since")
    return [at.lots[0][0] for at in instance.locations]


@pytest.mark.parametrize(
    "cells",
    [
        ("Aug-29", "Mar-29"),
        ("Feb 2030", "October 2029"),
        ("2 août 2029", "20 févr. 2029"),
        ("2 juillet 2029", "20 mars 2029"),
        ("02/33", "12/29"),
        ("02.33", "12.29"),
        ("03082029", "20022029"),
        ("3082029", "20022029"),
        ("20290803", "20290220"),
        ("46100", "46012"),
        ("1002", "1001"),
    ],
)
def test_a_column_that_reads_one_way(cells, tmp_path, caplog):
    assert (turns(tmp_path, cells), caplog.text) == ([2, 1], "")


@pytest.mark.parametrize(
    ("cells", "how"),
    [
        (("L10", "L9"), "as text"),
        (("030829", "200229"), "as dates in the form DDMMYY"),
        (("02/30", "12/29"), "as dates in the form M/YY"),
        (("12.29", "10.30"), "as numbers, though they may be dates"),
        (("280127", "270128"), "as numbers, though they may be dates"),
    ],
)
def test_a_doubtful_order_is_told_with_its_ends(cells, how, tmp_path, caplog):
    assert turns(tmp_path, cells) == [2, 1]
    assert f"sorted {how}: '{cells[1]}' leaves first and '{cells[0]}' last" in caplog.text


def test_the_layout_settles_packed_dates(tmp_path, caplog):
    assert turns(tmp_path, ("280127", "270128"), LAYOUT + 'date_order = "dmy"') == [1, 2]
    assert not caplog.text
