import re

import pytest

import bpc
from tests.support.floor_files import edit, read, refusal, save

pytestmark = pytest.mark.usefixtures("floor_files")


def test_a_node_or_a_point_on_a_floor():
    places = [(at.x, at.y, at.floor, at.sequence) for at in read("walkways").locations]
    assert places == [(4, 0, "0", 10), (4, 2.5, "0", 20), (8, 0, "1", 30)]


def test_a_point_goes_before_a_bin_that_is_named_like_a_node():
    edit("spots.csv", "P-1", "Far")
    assert read("walkways").locations[1].node == "(4, 2.5) on 0"


def test_one_table_with_bins_on_a_drawing_may_be_split():
    save("lines.csv", "order,sku,bin,Pick sequence\n1,pen,B-1,2\n1,mug,A-1,1\n2,mug,,\n")
    instance = bpc.read("lines.csv", layout="plan.csv", capacity=1, split_orders=True)
    assert [(at.node, at.sequence) for at in instance.locations] == [("E2", 2), ("B2", 1)]
    assert [order.lines[0].sku for order in instance.orders] == ["mug", "pen", "mug"]


@pytest.mark.parametrize(
    ("old", "new", "start"),
    [
        ("Tür", "Tor", "spots.csv:2: the node 'Tor' is unknown"),
        ("Tür", "", "spots.csv:2: the bin 'M-1' is no node's name"),
        ("0.5,1", "0.5,2", "spots.csv:4: this location is on the unknown floor '2'"),
        ("0.5,1", "0.5,", "spots.csv:4: this location has no floor. Use one of: '0', '1'"),
        ("5,2.5", "500,250", "spots.csv:3: the point (500, 250) is 551 from the nearest walkway"),
        ("ink,I-1", "pen,P-1", "spots.csv:4: SKU 'pen' has its bin 'P-1' at another point"),
    ],
)
def test_faults_name_their_line(old, new, start):
    edit("spots.csv", old, new)
    assert start in refusal("walkways")


def test_max_snap_replaces_the_default():
    edit("walkways.toml", "end =", "max_snap = 0.75\nend =")
    assert refusal("walkways").startswith("spots.csv:3: the point (5, 2.5) is 1 from the nearest")
    edit("walkways.toml", "0.75", "600")
    edit("spots.csv", "5,2.5", "500,250")
    assert read("walkways").locations[1].node == "B"


def test_points_in_too_large_a_unit_are_pointed_out(caplog):
    rows = (f"{sku},0.0{at},0.1,0" for at, sku in enumerate(["mug", "pen", "ink", "cap", "nib"]))
    save("spots.csv", "sku,x,y,floor\n" + "\n".join(rows))
    read("walkways")
    assert "all these points lie in a tiny part of the floor" in caplog.text


@pytest.mark.parametrize("form", ["aisles", "obstacles"])
def test_floors_that_the_layout_lacks_are_pointed_out(form, caplog):
    expected = read(form)
    save("points.csv", "sku,x,y,Floor,node\nmug,0,4,0,?\npen,3,9,1,\nink,6,12,1,#N/A\n")
    assert read(form, columns={"floor": ""}) == expected
    assert not caplog.text
    assert read(form) == expected
    assert "points.csv:1: the column 'Floor' names 2 floors ('0', '1'), but" in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sku,x,y,seq\nmug,0,4,1\npen,3,9,b\nink,6,12,3", "3: .* 'b' is not a number"),
        ("sku,x,y,seq,Seq\nmug,0,4,1,2\npen,3,9,2,3\nink,6,12,3,4", "1: .* could both be"),
        ("sku,x,y,seq\nmug,0,4,1\npen,3,9,2\nink,6,12,3\nmug,0,4,4", "5: .* number in line 2"),
    ],
)
def test_a_sequence_that_is_none_is_left_out(text, cause, caplog):
    expected = read("aisles")
    save("points.csv", text)
    assert read("aisles") == expected
    assert re.search(f"points.csv:{cause}", caplog.text)
