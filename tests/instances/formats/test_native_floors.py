import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

import bpc
from tests.support.floor_files import edit, read, save, save_all
from tests.support.paths import FIXTURES

FORMS = ["aisles", "walkways", "obstacles", "distances", "grid"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_all()


@pytest.mark.parametrize("form", FORMS)
def test_format_2_is_read_and_written(form):
    fixture = FIXTURES / f"instance-{form}-format-2.json"
    assert bpc.read(fixture) == read(form)
    bpc.write(read(form), "out.json")
    assert Path("out.json").read_bytes() == fixture.read_bytes()


@pytest.mark.parametrize(("sequence", "version"), [(None, 1), (0, 2)])
def test_the_oldest_format_that_holds_it_is_written(sequence, version):
    plain = bpc.example()
    instance = replace(plain, locations=[replace(at, sequence=sequence) for at in plain.locations])
    bpc.write(instance, "out.json")
    assert json.loads(Path("out.json").read_bytes())["format"] == version
    assert bpc.read("out.json") == instance


def test_lengths_and_nodes_may_be_left_to_the_coordinates():
    nodes = [{"node": 1, "x": 0, "y": 0}, {"node": 2, "x": 6, "y": 8}]
    layout = {"nodes": nodes, "walkways": [{"from": 1, "to": 2}], "depot": [0, 0]}
    parts = {"locations": [{"sku": "a", "x": 3, "y": 4}], "orders": [{"lines": [{"sku": "a"}]}]}
    save("in.json", json.dumps({"format": 2, "layout": layout, **parts}))
    ways = bpc.read("in.json").layout.walkways
    assert ways == (("1", "(3, 4)", 5, False), ("(3, 4)", "2", 5, False))


@pytest.mark.parametrize(
    ("form", "old", "new", "message"),
    [
        ("walkways", '"to": "C"', '"to": "D"', "24: layout.walkways[4]: an end of the walkway"),
        ("walkways", '"to": "C"', '"too": "C"', "24: layout.walkways[4].too: the key 'too' is"),
        ("walkways", '"M-1", "node": "Tür"', '"M-1", "node": 0', "32: locations[0].node: bin"),
        ("distances", "0, 7]", "0]", "10: layout.distances[1]: the table of distances is not"),
        ("obstacles", "[4.5, 8]", "[6, 2]", "10: layout.obstacles[1]: obstacle 2 has no area"),
    ],
)
def test_errors_name_the_place(form, old, new, message):
    bpc.write(read(form), "in.json")
    edit("in.json", old, new)
    with pytest.raises(bpc.InputError, match=re.escape(f"in.json:{message}")):
        bpc.read("in.json")
