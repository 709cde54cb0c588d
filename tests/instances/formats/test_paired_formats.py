"""The formats of Henn and of Albareda, whose orders file goes with a layout file."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

import bpc
from bpc.bench.cases import find_cases
from bpc.cli import main
from instances import InputError, Instance, Layout, Location, Order, read
from tests.support.paths import SAMPLES, SHARED

HENN, ALBAREDA = "7s-2-3-0.txt", "wsrp_input_pedido_9.txt"
SETTINGS, RACKS = "sett7.txt", "wsrp_input_layout_9.txt"
FILES = {name: (SAMPLES / name).read_text() for name in (HENN, SETTINGS, ALBAREDA, RACKS)}
ORDERS_OF = {SETTINGS: HENN, RACKS: ALBAREDA}
EXPECTED = {
    HENN: Instance(
        Layout([0, 5.4, 10.8], [0, 27], (0, 0)),
        [
            Location("5-11", 10.8, 24.5, "5-11"),
            Location("0-0", 0, 2.5, "0-0"),
            Location("4-10", 10.8, 22.5, "4-10"),
        ],
        [Order("0", {"5-11": 2, "0-0": 1}), Order("1", ["4-10"])],
        capacity=3,
        name="7s-2-3-0",
    ),
    ALBAREDA: Instance(
        Layout([-1.5, 1.5, 4.5], [0, 12], (0, 0)),
        [Location("31", -1.5, 3.25), Location("8", 4.5, 8)],
        [Order("0", ["31", "8"], 3.3), Order("1", ["31"], 1.1)],
        capacity=4,
        name="wsrp_input_pedido_9",
    ),
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)


@pytest.mark.parametrize("name", EXPECTED)
def test_the_layout_file_is_found_by_name(name):
    assert read(name) == EXPECTED[name]
    assert read(name, capacity=9).capacity == 9
    Path(name).write_text(FILES[name].rstrip())
    assert read(name) == EXPECTED[name]


@pytest.mark.parametrize("name", EXPECTED)
def test_files_as_windows_saves_them(name):
    for file, text in FILES.items():
        Path(file).write_bytes(text.replace("\n", " \r\n\r\n").replace(" ", "\t").encode("utf-16"))
    assert read(name) == EXPECTED[name]


@pytest.mark.parametrize(("layout", "orders"), ORDERS_OF.items())
def test_a_layout_file_that_is_missing_wrong_or_given_alone(layout, orders):
    with pytest.raises(InputError, match="Name the orders file"):
        read(layout)
    Path(layout).rename("other.txt")
    with pytest.raises(InputError, match=f"Put {layout} beside it"):
        read(orders)
    with pytest.raises(InputError, match="not the layout"):
        read(orders, layout=orders)
    assert read(orders, layout="other.txt") == EXPECTED[orders]


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        (HENN, "Aisle 4", "Aisle 6", "6: Aisle is '6', outside the layout"),
        (HENN, "Location 10", "Location 12", "6: Location is '12', outside"),
        (HENN, "articles 3", "articles 2", "4: one of the layout file's 2 orders"),
        (HENN, "Order 1", "Order 0", "5: two orders have the id"),
        (HENN, "10\n", "10\nOrder 2 number of articles 1\n", "7: the text goes on"),
        (SETTINGS, "cell_width: 1.2", "cell_width: -1", "4: .* a negative distance"),
        (SETTINGS, "no_cells__: 12\n", "", "8: the settings have no no_cells__"),
        (SETTINGS, "17,4,", "no_aisles_: 4", "9: no_aisles_ is '4', unlike in line 1"),
        (
            SETTINGS,
            "no_aisles_: 3",
            "no_aisles_: 999999999",
            "1: .* above the limit of 10,000 aisles",
        ),
        (ALBAREDA, "7.250000", "11.5", "6: the position .* beyond the rack"),
        (ALBAREDA, "2.200000", "-2", "6: the weight .* negative"),
        (ALBAREDA, "2.200000", "3.2", "4: order '0' weighs 4.3, more than"),
        (ALBAREDA, "2.200000 8", "2.2 31", "6: the item is '31', which an earlier line"),
        (ALBAREDA, "2.200000", "2,2", "6: the weight is '2,2', not a number"),
        (RACKS, " 1 1.5 1.5 1", " 2 1.5 1.5 1", "19: .* aisle 1 is due"),
        (RACKS, " 4.000000", " 0", "12: the capacity"),
        (RACKS, " 3 60", " 2 60", "20: the closing 9999 should follow"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(file, old, new, message):
    Path(file).write_text(FILES[file].replace(old, new))
    with pytest.raises(InputError, match=f"^{file}:{message}"):
        read(ORDERS_OF.get(file, file))


@pytest.mark.parametrize("file", FILES)
def test_no_cut_off_file_gives_another_problem(file):
    def problem(instance):
        """Without the SKUs' names: Albareda's last item may lose a digit and keep its place."""
        at = {location.sku: (location.x, location.y) for location in instance.locations}
        orders = [(o.weight, [(at[sku], units) for sku, units in o.lines]) for o in instance.orders]
        return instance.layout, instance.capacity, orders

    orders, refused = ORDERS_OF.get(file, file), 0
    for length in range(len(FILES[file])):
        Path(file).write_text(FILES[file][:length])
        try:
            assert problem(read(orders)) == problem(EXPECTED[orders])
        except InputError:
            refused += 1
    assert refused > len(FILES[file]) - 10


def test_convert_solve_and_check():
    def run(line):
        return CliRunner().invoke(main, line.split())

    Path(SETTINGS).rename("s.txt")
    assert run(f"convert {HENN} --layout s.txt --out new/wave.json").exit_code == 0
    assert read("new/wave.json") == EXPECTED[HENN]
    assert json.loads(run(f"convert {ALBAREDA} --capacity 7").stdout)["capacity"] == 7
    for faulty in f"{HENN} --layout s.txt --out s.txt", "new/wave.json --layout s.txt":
        assert run(f"convert {faulty}").exit_code == 2
    assert Path("s.txt").read_text() == FILES[SETTINGS]
    for line in "route", "solve --out .":
        assert run(f"{line} {HENN} --layout s.txt").exit_code == 0
    assert run(f"check {HENN} plan.json --layout s.txt").exit_code == 0


@pytest.mark.parametrize(("layout", "orders"), ORDERS_OF.items())
@pytest.mark.parametrize("command", ["convert {} --out", "solve {} --trace", "solve {} --record"])
def test_no_output_replaces_the_layout_file(command, layout, orders):
    for named in [], ["--layout", layout]:
        result = CliRunner().invoke(main, [*command.format(orders).split(), layout, *named])
        assert result.exit_code == 2
        assert Path(layout).read_text() == FILES[layout]


def test_a_campaign_skips_layout_files():
    assert [case.name for case in find_cases(["."], policy="optimal")] == [HENN, ALBAREDA]


@pytest.mark.skipif(not SHARED.is_dir(), reason="the public benchmark files are not here")
def test_the_public_files():
    cases = find_cases([str(SHARED / "henn_original")], policy="optimal")
    assert len(cases) == 12
    for case in cases:
        if "-30-" in case.name:
            assert bpc.solve(case.load()).cost == case.reference.value
    cases = find_cases([str(SHARED / "albareda")], policy="optimal")
    assert [len(case.load().orders) for case in cases] == [50] * 16
