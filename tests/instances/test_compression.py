import gzip
import lzma
import shutil
import tracemalloc
from functools import partial
from pathlib import Path

import pytest

import bpc
from bpc.bench.cases import find_cases
from instances.files import read_bytes
from instances.size_limits import LAYOUT_BYTES
from tests.support.floor_files import FLOOR_FILES, edit, read, save, save_all
from tests.support.paths import FIXTURES, SAMPLES

PACKERS = {".gz": gzip.compress, ".xz": partial(lzma.compress, preset=0)}


@pytest.fixture(params=PACKERS)
def pack(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def pack(file):
        name = Path(file).name + request.param
        Path(name).write_bytes(PACKERS[request.param](Path(file).read_bytes()))
        return name

    return pack


def test_tables_and_their_layout(pack):
    save_all()
    expected = read("walkways")
    edit("walkways.toml", "nodes.csv", pack("nodes.csv"))
    files = {"layout": pack("walkways.toml"), "locations": pack("spots.csv")}
    assert bpc.read(pack("picks.csv"), capacity=9, **files) == expected


def test_a_plan_whatever_its_name(pack):
    shutil.move(pack(plan := FIXTURES / "plan-format-1.json"), "plan")
    assert bpc.read_plan("plan").to_dict() == bpc.read_plan(plan).to_dict()


def test_a_layout_is_found_beside_the_orders(pack):
    plain, layout = (next(SAMPLES.rglob(name)) for name in ("7s-2-3-0.txt", "sett7.txt"))
    orders, _ = pack(plain), pack(layout)
    assert bpc.read(orders) == bpc.read(plain)
    shutil.copy(layout, ".")
    assert bpc.read(orders) == bpc.read(plain)


def test_a_campaign_finds_the_values_of_packed_files(pack):
    files = {name: FLOOR_FILES[name] for name in ("c3.json", "tsplib_parent.json")}
    for name, text in (files | {"values.csv": "instance,value\nc3.json,7\n"}).items():
        save(name, text)
        pack(name)
        Path(name).unlink()
    (case,) = find_cases(["."], policy="optimal")
    assert (case.load().name, case.reference.value) == ("c3", 7)


def test_an_archive_that_is_cut_off_or_damaged(pack):
    file = Path(pack(SAMPLES / "batching.txt"))
    data = file.read_bytes()
    for size in range(6, len(data), 7):
        file.write_bytes(data[:size])
        with pytest.raises(bpc.InputError, match=f"^{file}: this .* archive is cut off"):
            bpc.read(file)
    file.write_bytes(data[:50] + bytes(9) + data[59:])
    with pytest.raises(bpc.InputError, match="archive is damaged"):
        bpc.read(file)


def test_the_limit_holds_for_the_unpacked_size(pack):
    Path("zeros").write_bytes(bytes(2_000_000))
    bomb = Path(pack("zeros"))
    bomb.write_bytes(bomb.read_bytes() * 100)
    tracemalloc.start()
    try:
        with pytest.raises(bpc.InputError, match=r"1,000,000 bytes .* once it is unpacked"):
            read_bytes(bomb, LAYOUT_BYTES)
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()
