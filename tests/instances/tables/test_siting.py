"""Places from bin codes and from tables of bins, and the bins' names."""

import pytest

from tests.support.tables import LAYOUT, NAMED_AISLES, bins_of, export, left_out, refusal

ORDERS = "order,sku\n1,bolt\n"
BINS = "bin,x,y,state\nP,0,4,ok\nQ,3,9,blocked\nR,99,1,ok\nDOCK,,,ok\n"


@pytest.mark.parametrize(
    ("pattern", "code"),
    [
        ("{aisle}-{slot}-*", "B-07-02-C"),
        ("{aisle}-{slot}-*", "B-07"),
        ("*/{aisle}.{bay}.{level}", "WH/Stock/B.7.1"),
        ("{aisle}{slot}*", "B07C"),
        ("?{aisle:1}{slot:2}*", "9B0713"),
    ],
)
def test_a_code_gives_the_place(pattern, code, tmp_path, caplog):
    instance = export(
        tmp_path, ORDERS, f"sku,bin\nbolt,{code}\n", NAMED_AISLES, bin_pattern=pattern
    )
    assert (bins_of(instance), caplog.text) == ([("bolt", code, 3, 7, None)], "")
    layout = f'{NAMED_AISLES}bin_pattern = "{pattern}"'
    assert export(tmp_path, f"order,sku,bin\n1,bolt,{code}\n", None, layout) == instance


@pytest.mark.parametrize("pattern", ["", "*", "{asle}-{slot}", "{aisle", "{x}-{x}", 5])
def test_a_bad_pattern(pattern, tmp_path):
    assert "the bin pattern" in refusal(tmp_path, bin_pattern=pattern)


def test_a_bin_without_a_place_is_skipped_unless_it_is_needed(tmp_path, caplog):
    places, pattern = "sku,bin\nbolt,DOCK\nbolt,A-2\nnut,DOCK\n", {"bin_pattern": "{aisle}-{slot}"}
    instance = export(tmp_path, ORDERS, places, NAMED_AISLES, **pattern)
    assert left_out(instance) == [(2, "", "bolt", ""), (4, "", "nut", "")]
    assert "(2 such in all): the bin 'DOCK' does not fit the pattern" in caplog.text
    message = refusal(tmp_path, ORDERS + "1,nut\n", places, NAMED_AISLES, **pattern)
    assert message.startswith("locations.csv:4: SKU 'nut' has no other location, and the bin")
    assert "--bin-pattern" in refusal(tmp_path, ORDERS, places)


def test_a_bin_master_in_place_of_locations(tmp_path, caplog):
    instance = export(tmp_path, "order,sku,bin\n1,bolt,P\n", BINS)
    assert (bins_of(instance), caplog.text) == ([("bolt", "P", 0, 4, None)], "")
    message = refusal(tmp_path, "order,sku,bin\n1,bolt,R\n2,nut,R\n", BINS)
    assert message.startswith("locations.csv:4: bin 'R': x = 99")
    assert "\n" not in message


def test_stock_is_joined_to_a_table_of_bins(tmp_path, caplog):
    (tmp_path / "bins.csv").write_text(BINS)
    stock, layout = "sku,bin,stock\nbolt,P,1\nbolt,Q,2\nbolt,DOCK,3\nnut,R,4\n", 'bins = "bins.csv"'
    instance = export(tmp_path, ORDERS, stock, LAYOUT + layout)
    assert bins_of(instance) == [("bolt", "P", 0, 4, 1), ("bolt", "Q", 3, 9, 2)]
    assert "bins.csv:1: the column 'state' looks like a status" in caplog.text
    instance = export(tmp_path, ORDERS, stock, bins=tmp_path / "bins.csv", where="state=ok")
    assert [row[0] for row in left_out(instance)] == [3, 4, 5]


def test_a_bin_has_one_place(tmp_path):
    message = refusal(tmp_path, "order,sku,bin\n1,bolt,P\n", BINS + "P,6,4,ok\n")
    assert message.startswith("locations.csv:6: the bin 'P' has another place in line 2")


@pytest.mark.parametrize(
    ("places", "names"),
    [
        ("sku,Aisle,Rack,Shelf,Position\nbolt,B,7,1,2\nbolt,B,7,3,2\n", ["B-7-1-2", "B-7-3-2"]),
        ("sku,aisle,bay,level\nbolt,B,7,A\nbolt,B,7,C\n", ["B-7-A", "B-7-C"]),
        ("sku,bin,x,y,level\nbolt,K,3,7,1\nbolt,K,3,7,2\n", ["K-1", "K-2"]),
        ("sku,bin,x,y,level\nbolt,K,3,7,1\nbolt,L,3,7,2\n", ["K", "L"]),
    ],
)
def test_a_name_keeps_every_part(places, names, tmp_path, caplog):
    instance = export(tmp_path, ORDERS, places, NAMED_AISLES)
    assert bins_of(instance) == [("bolt", name, 3, 7, None) for name in names]
    assert ("the slot is read from 'Rack'" in caplog.text) == ("Rack" in places)
