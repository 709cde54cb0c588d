import re

import pytest

from instances import InputError, Instance, Layout, Location, Order, generate, read, write
from tests.support.paths import FIXTURES

# Users keep such files: this one must read the same in every later version.
FIXTURE = FIXTURES / "instance-format-1.json"
TEXT = FIXTURE.read_text(encoding="utf-8")
INSTANCE = Instance(
    Layout([0, 3, 7.2], [0, 20], (1.5, -2)),
    [
        Location("bolt", 0, 4, "A-04"),
        Location("bolt", 7.2, 18.5, "C-18", stock=40),
        Location("Dübel", 3, 20, "B-20"),
    ],
    [Order("007", {"bolt": 2, "Dübel": 1}), Order("008", {"Dübel": 30}, 0.75)],
    capacity=12.5,
    name="Halle Süd",
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "in.json"


def test_format_1_is_read_and_written(path):
    assert read(FIXTURE) == INSTANCE
    write(INSTANCE, path)
    assert path.read_text(encoding="utf-8") == TEXT


def test_round_trips(path):
    odd = '=1+1 "[red]"\\\r\n\0\u2028倉'
    locations = [Location(odd, 0, 1e-6, odd, stock=0)]
    for instance in [
        generate(capacity=None),
        Instance(INSTANCE.layout, locations, [Order(odd, [odd], 0)], name=odd),
    ]:
        write(instance, path)
        assert read(path) == instance


def test_defaults_and_numbers_as_ids(path):
    path.write_text("""{"format": 1, "name": null, "orders": [{"lines": [{"sku": 7}]}],
        "layout": {"aisles": [0], "cross_aisles": [0, 2], "depot": [0, 0]},
        "locations": [{"sku": 7, "x": 0, "y": 1, "stock": null}]}""")
    layout = Layout([0], [0, 2], (0, 0))
    assert read(path) == Instance(layout, [Location("7", 0, 1)], [Order("0", ["7"])], name="in")


def test_the_capacity_is_overridden_before_it_is_checked(path):
    path.write_text(TEXT.replace("12.5", "1"), encoding="utf-8")
    assert read(path, capacity=12.5) == INSTANCE
    with pytest.raises(InputError, match=r"^the capacity is negative"):
        read(path, capacity=-1)


def test_a_file_cut_at_any_byte_is_refused(path):
    data = TEXT.rstrip().encode()
    for size in range(len(data)):
        path.write_bytes(data[:size])
        with pytest.raises(InputError, match=r"json:\d+: the file is (cut off|empty)"):
            read(path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 3, "new": 0', "2: the file has format 3"),
        ('"format": 1', '"format": true', "2: the format True is unknown"),
        ('"format": 1,', "", '1: the key "format" is missing'),
        ('"capacity"', '"capacty"', "4: the key 'capacty' is unknown. Did you mean 'capacity'?"),
        ('"orders"', '"capacity": 9, "orders"', "11: the key 'capacity' is given twice"),
        ('"y": 4', '"y": 4, "y": 5', "7: locations[0].y: the key 'y' is given twice"),
        ('"y": 4, ', "", "7: locations[0]: the key 'y' is missing"),
        ('"y": 4', '"y": NaN', "7: locations[0].y: the y of SKU 'bolt' is nan"),
        ('"y": 4', '"y": "4"', "7: locations[0].y: the y of SKU 'bolt' is '4', not a number"),
        ("18.5", "21", "8: locations[1].y: SKU 'bolt' lies at y = 21, outside the layout"),
        ("[0, 20]", "[0, -20]", "5: layout.cross_aisles[1]: cross_aisles must increase"),
        ("0.75", "13", "13: orders[1]: order '008' weighs 13, more than"),
        ('"008"', '"007"', "13: orders[1].id: two orders have the id '007'"),
        ("30}", "-3}", "13: orders[1].lines[0]: the quantity of SKU 'Dübel' in order '008' is -3"),
        (
            "30}",
            '1}, {"sku": "Dübel"},\n{"sku": "nut"}',
            "14: orders[1].lines[2]: order '008' asks",
        ),
        ("30}", '1}, "nut"', "13: orders[1].lines[1]: 'nut' is not an object"),
        ('"A-04"},', '"A-04"}', "8: this is not valid JSON"),
        (TEXT, '{"format": 1, "status": "optimal", "batches": []}', "1: this is a plan"),
        (TEXT, "// a comment\n" + TEXT, "1: this is not valid JSON"),
        (TEXT, "[]", "1: this JSON is a list"),
    ],
    ids=lambda value: value[:30],
)
def test_errors_name_the_place(path, old, new, message):
    path.write_text(TEXT.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=re.escape(f"in.json:{message}")):
        read(path)


@pytest.mark.parametrize("text", ["[" * 100_000, "[" + "9" * 5000 + "]"], ids=["deep", "digits"])
def test_json_beyond_the_parsers_limits(path, text):
    path.write_text(text)
    with pytest.raises(InputError, match=r"in\.json"):
        read(path)
