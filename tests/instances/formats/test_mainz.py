import pytest

from instances import InputError, Instance, Layout, Location, Order, read
from tests.support.paths import FIXTURES, SAMPLES, SHARED

TEXT = (SAMPLES / "batching.txt").read_text(encoding="utf-8")
BATCHING = Instance(
    Layout([0, 2.4, 4.8, 7.2], [0, 10.5], (2.4, -3)),
    [
        Location("0", 0, 9.5, "0-0"),
        Location("1", 7.2, 1.5, "3-4"),
        Location("1", 2.4, 5.5, "1-2"),
        Location("2", 4.8, 7.5, "2-1"),
    ],
    [Order("0", {"0": 1, "1": 3}, 1.3), Order("1", {"2": 12}, 24)],
    capacity=30,
    name="Süd",
)


@pytest.fixture
def read_as_file(tmp_path):
    def reader(text, encoding="utf-8", **options):
        (tmp_path / "in.txt").write_bytes(text.encode(encoding))
        return read(tmp_path / "in.txt", **options)

    return reader


def test_a_batching_file():
    assert read(SAMPLES / "batching.txt") == BATCHING


def test_a_single_tour_has_stock_summed_over_both_racks_and_no_capacity():
    assert read(SAMPLES / "single_tour.txt") == Instance(
        Layout([0, 3], [0, 4], (3, 4.5)),
        [Location("0", 0, 3, "0-0", stock=2), Location("1", 3, 1, "1-2", stock=11)],
        [Order("0", {"0": 1, "1": 10})],
        name="single tour",
    )


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("\n", "\r\n"),
        ("\n", " \r\r\t"),
        (" ", "\t "),
        (" ", "\xa0"),
        (" : ", ":"),
        ("QUANTITY", "quantity"),
        ("EOF\n", "EOF"),
        ("EOF\n", ""),
        ("NAME", "\n\nNAME"),
    ],
)
def test_spelling_changes_nothing(read_as_file, encoding, old, new):
    assert read_as_file(TEXT.replace(old, new), encoding) == BATCHING


def test_the_name_defaults_to_that_of_the_file(read_as_file):
    assert read_as_file(TEXT.replace("NAME : Süd\n", "")).name == "in"


@pytest.mark.parametrize("header", ["", "PICKER_CAPACITY : 1"])
def test_the_capacity_is_overridden_before_it_is_checked(read_as_file, header):
    assert read_as_file(TEXT.replace("PICKER_CAPACITY : 30", header), capacity=30) == BATCHING


@pytest.mark.parametrize("name", ["batching.txt", "single_tour.txt"])
def test_a_file_cut_at_any_byte_is_refused_or_complete(tmp_path, name):
    data, cut = (SAMPLES / name).read_bytes(), tmp_path / name
    complete = {data.index(b"EOF"), data.index(b"EOF") + len("EOF")}
    for size in range(len(data)):
        cut.write_bytes(data[:size])
        if size in complete:
            assert read(cut) == read(SAMPLES / name)
        else:
            with pytest.raises(InputError, match=r"txt:\d+: .*(cut off|is empty)"):
                read(cut)


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("ID 2 QUANTITY", "ID 9 QUANTITY", 32, "'9', an unknown article"),
        ("ID 2 AISLE", "ID 9 AISLE", 25, "'9', an unknown article"),
        ("ID 2 AISLE", "ID 1 AISLE", 32, "article with no position"),
        ("ID 2 WEIGHT", "ID 1 WEIGHT", 19, "its own ID"),
        ("AISLE 3", "AISLE 4", 23, "outside the layout.*0 to 3"),
        ("CELL 4", "CELL -1", 23, "outside the layout.*0 to 4"),
        ("DEPOT_AISLE : 1", "DEPOT_AISLE : 4", 8, "outside the layout"),
        (": 2.4", ": -2.4", 10, "negative distance"),
        ("DEPOT : 3", "DEPOT : -3", 14, "negative distance"),
        (": 2.4", ": 0", 10, "width is zero"),
        (": 2.4", ": 2,4", 10, "not a number"),
        (": 2.4", ": nan", 10, "not a number"),
        (": 2.4", ": 1e999", 10, "too large"),
        (": 30", ": 23", 31, "order '1' weighs 24, more than the cart's capacity of 23"),
        (": 30", ": 0", 4, "capacity is 0"),
        ("PICKER_CAPACITY : 30", "", 15, "no PICKER_CAPACITY"),
        ("WEIGHT 2", "WEIGHT -2", 19, "negative weight"),
        ("QUANTITY 12", "QUANTITY 0", 32, "1 or more"),
        ("QUANTITY 12", "QUANTITY", 32, "expected 'ID ... QUANTITY ...'"),
        ("NUM_CELLS : ", "NUM_CELLS : 100000000", 7, "NUM_CELLS is"),
        ("NUM_AISLES : 4", "NUM_AISLES : 999999999", 6, "above the limit of 10,000 aisles"),
        ("NUM_SKUS : 4", "NUM_SKUS : 999999", 26, "NUM_SKUS in line 21"),
        ("NUM_SKUS : 4", "NUM_SKUS : 3", 25, "NUM_SKUS in line 21"),
        ("NUM_ORDERS : 2", "NUM_ORDERS : 1", 31, "NUM_ORDERS in line 27"),
        ("NUM_ORDERS : 2", "NUM_ORDERS : 3", 33, "NUM_ORDERS in line 27"),
        ("NUM_CELLS", "NUM_CELS", 7, "Did you mean 'NUM_CELLS'"),
        ("NUM_CELLS", "NUM_AISLES", 7, "already given in line 6"),
        ("single-block", "two-block", 5, "not supported"),
        ("Order_batching", "TSP", 2, "not supported"),
        (": bottom", ": left", 9, "bottom, top"),
        ("EOF", "EOF\nNAME : next", 34, "after EOF"),
    ],
)
def test_errors_name_file_line_and_cause(read_as_file, old, new, line, message):
    with pytest.raises(InputError, match=f"in.txt:{line}: .*{message}"):
        read_as_file(TEXT.replace(old, new))


@pytest.mark.parametrize(
    ("blocks", "cross_aisles", "top_cell"),
    [(1, (0, 4), 3), (2, (0, 3, 5), 4), (3, (0, 2, 4, 6), 5)],
)
def test_blocks_put_cross_aisles_between_the_cells(blocks, cross_aisles, top_cell):
    instance = read(SAMPLES / "single_tour.txt", blocks=blocks)
    assert instance.layout == Layout([0, 3], cross_aisles, (3, cross_aisles[-1] + 0.5))
    assert [location.y for location in instance.locations] == [top_cell, 1]


@pytest.mark.parametrize(
    ("file", "blocks", "message"),
    [
        ("single_tour.txt", 4, "txt:5: NUM_CELLS is '3', which cannot be cut into 4 blocks"),
        ("single_tour.txt", 0, "blocks is 0"),
        (FIXTURES / "instance-format-1.json", 2, "only Mainz files can be cut"),
    ],
)
def test_blocks_that_cannot_be_cut(file, blocks, message):
    with pytest.raises(InputError, match=message):
        read(SAMPLES / file, blocks=blocks)


def test_an_unknown_format_names_the_known_ones(read_as_file):
    with pytest.raises(InputError, match=r"in.txt:2: .*'Dear all'.*JSON.*Mainz"):
        read_as_file("\nDear all\n")


@pytest.mark.skipif(not SHARED.is_dir(), reason="the public benchmark files are not in ../shared")
@pytest.mark.parametrize("folder", ["henn", "muter", "bahceci", "sprp", "sprp_ss", "scattered"])
def test_a_sample_of_the_public_files(folder):
    paths = sorted((SHARED / folder).rglob("*.txt"))[::25]
    assert paths
    for path in paths:
        instance, data = read(path), path.read_bytes()
        rows = data.partition(b"ORDER_SECTION")[2].splitlines()
        items = sum(int(row.split()[-1]) for row in rows if row.startswith(b"ID"))
        assert sum(line.quantity for order in instance.orders for line in order.lines) == items
        assert len(instance.orders) == max(1, data.count(b"NUM_ARTICLES_IN_ORDER"))
