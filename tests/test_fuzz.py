"""Every reader gives what was asked for or one error that names the file, whatever the file holds.

JOBPRP_SOAK=50 tries fifty times as many files.
"""

import gzip
import io
import lzma
import shutil
import zipfile
from contextlib import suppress
from pathlib import Path
from random import Random

import pytest
from openpyxl import Workbook

import bpc
from bpc.bench.references import read_references
from bpc.bench.results_file import read_results
from bpc.comparison.current import read_current
from bpc.plugins.testbench.recording import open_recording
from tests.support.floor_files import FLOOR_FILES
from tests.support.floor_tours import mezzanine
from tests.support.mutations import mutated
from tests.support.paths import FIXTURES, SAMPLES
from tests.support.plans import small_instance
from tests.support.strategies import SOAK

TEXTS = {
    **FLOOR_FILES,
    "orders.csv": "order,sku,quantity,date,due,customer_x,customer_y\n"
    "001,007,2,2024-04-03,2024-04-03 09:30,1.5,2\n001,Möhre,1,2024-04-03,2024-04-03 09:30,1.5,2\n"
    "002,007,9,2024-04-03,2024-04-03 10:15,-4,7\n003,007,1,2024-04-04,2024-04-04 10:00,3,3\n",
    "locations.csv": "sku;bin;aisle;slot;stock;weight;volume\n"
    "007;A-1;A;4;20;0,5;1\nMöhre;B-2;B;9;3;1,25;2\nMöhre;C-1;C;2;;1,25;2\n",
    "lines.csv": 'Order\tSKU\tQty\tCoord\tDue\n1\ta\t2\t"[0.5, 4]"\t90\n2\tb\t1\t[6, 9.5]\t45.5\n',
    "layout.toml": 'aisles = [0, 3, 6]\naisle_names = ["A", "B", "C"]\ndepot = [0, -1]\n'
    "cross_aisles = { count = 3, spacing = 10, first = 0 }\ndepot_distances = [1, 4, 7]\n"
    "slots = { count = 20, spacing = 1, first = 0.5, sides = 2 }\nend_depots = [[3, 10]]\n"
    'first_slot = 1\nmax_snap = 1\ncapacity = 4\nmax_orders = 3\nshift_start = "06:00"\n'
    'encoding = "cp1252"\n[columns]\nsku = "sku"\n',
    "batches.csv": "order,batch\na,1\nb,2\nc,2\n",
    "values.csv": "instance,policy,value,proven,bound,seconds\na,return,8,yes,8,2\nb,,9,no,7,TL\n",
}


def read_tables(name="orders.csv"):
    files = {"layout": "layout.toml", "locations": "locations.csv"}
    return bpc.read(name, **files, date="2024-04-03", split_orders=True)


def on_floor(layout, places):
    return lambda _: bpc.read("picks.csv", layout=layout, locations=places)


def check_plan(name):
    timed = FIXTURES / "instance-timed-format-1.json"
    own = {"plan-format-1.json": small_instance, "plan-format-2.json": lambda: mezzanine()[0]}
    with suppress(bpc.CheckError):
        bpc.check(own[name]() if name in own else bpc.read(timed), name)


READERS = {
    **dict.fromkeys(["batching.txt", "single_tour.txt", "briant.txt", "happychic.txt"], bpc.read),
    "vangils.txt": bpc.read,
    **{file.name: bpc.read for file in FIXTURES.glob("instance-*")},
    **dict.fromkeys(["7s-2-3-0.txt", "sett7.txt"], lambda _: bpc.read("7s-2-3-0.txt")),
    **dict.fromkeys(
        ["wsrp_input_pedido_9.txt", "wsrp_input_layout_9.txt"],
        lambda _: bpc.read("wsrp_input_pedido_9.txt"),
    ),
    **dict.fromkeys(
        ["wave", "warehouse_2_1_1_12", "productsDB_4_locations"], lambda _: bpc.read("wave")
    ),
    **dict.fromkeys(["orders.csv", "locations.csv", "layout.toml"], lambda _: read_tables()),
    "lines.csv": lambda name: bpc.read(name, layout="layout.toml"),
    "orders.xlsx": read_tables,
    **dict.fromkeys(
        ["walkways.toml", "walkways.csv", "nodes.csv", "spots.csv"],
        on_floor("walkways.toml", "spots.csv"),
    ),
    "distances.csv": on_floor("distances.toml", "bins.csv"),
    **dict.fromkeys(["grid.toml", "plan.csv", "bins.csv"], on_floor("grid.toml", "bins.csv")),
    **{name: on_floor(name, "points.csv") for name in ("obstacles.toml", "aisles.toml")},
    **dict.fromkeys(["c3.json", "tsplib_parent.json"], lambda _: bpc.read("c3.json")),
    **dict.fromkeys(["batching.gz", "batching.xz"], bpc.read),
    "batches.csv": lambda name: read_current(small_instance(), name),
    "values.csv": lambda name: read_references(Path(name), "optimal"),
    "results-format-1.csv": lambda name: read_results(Path(name)),
    "recording-format-1.jsonl": open_recording,
    **{file.name: check_plan for file in FIXTURES.glob("plan-*")},
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch, caplog):
    caplog.set_level("ERROR")
    monkeypatch.chdir(tmp_path)
    for file in (*SAMPLES.rglob("*"), *FIXTURES.iterdir()):
        if file.is_file():
            shutil.copy(file, tmp_path)
    for name, text in TEXTS.items():
        Path(name).write_text(text, "utf-8")
    plain = Path("batching.txt").read_bytes()
    Path("batching.gz").write_bytes(gzip.compress(plain, mtime=0))
    Path("batching.xz").write_bytes(lzma.compress(plain, preset=0))
    book = Workbook()
    for line in TEXTS["orders.csv"].splitlines():
        book.active.append([int(cell) if len(cell) == 1 else cell for cell in line.split(",")])
    book.save("orders.xlsx")


def mutated_workbook(rng, data):
    """Its parts are damaged, since a damaged archive gets no further than the checksum."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(packed, "w") as new:
        victim = rng.choice([*old.namelist(), *["xl/worksheets/sheet1.xml"] * 20])
        for name in old.namelist():
            new.writestr(name, mutated(rng, old.read(name)) if name == victim else old.read(name))
    return packed.getvalue()


@pytest.mark.parametrize("name", sorted(READERS))
def test_a_damaged_file_is_read_or_refused_by_name(name):
    read, original = READERS[name], Path(name).read_bytes()
    read(name)
    damage, refusals = mutated_workbook if name.endswith("xlsx") else mutated, []
    for seed in range(150 * SOAK):
        Path(name).write_bytes(damage(Random(seed), original))
        try:
            answer = read(name)
        except bpc.InputError as error:
            refusals.append((seed, error))
            continue
        except Exception as error:
            error.add_note(f"with seed {seed}")
            raise
        if isinstance(answer, bpc.Instance):
            bpc.write(answer, "copy.json")
            assert bpc.read("copy.json") == answer, seed
    assert len(refusals) > 30
    assert [(seed, error) for seed, error in refusals if not error.file] == []
    assert [seed for seed, error in refusals if len(str(error)) > 10_000] == []


@pytest.mark.parametrize("key", ["picker", "start", "end"])
def test_a_plan_that_has_lost_a_time_gets_no_report(key):
    plan = Path("plan-schedule-format-1.json")
    plan.write_text(plan.read_text().replace(f'"{key}"', '"other"', 1))
    with pytest.raises(bpc.InputError, match="batch 1 lacks its picker, start or end"):
        bpc.write_report(bpc.read("instance-timed-format-1.json"), bpc.read_plan(plan), "out")


def test_a_fault_in_a_plan_is_named_with_its_line():
    plan = Path("plan-format-1.json")
    plan.write_text(plan.read_text().replace("17.8", "null"))
    with pytest.raises(bpc.InputError, match=r"1\.json:11: batches\[1\]\.length is null"):
        bpc.read_plan(plan)


def test_a_file_that_starts_with_very_many_blank_lines():
    Path("blank").write_text("\n" * 200_000 + "x")
    with pytest.raises(bpc.InputError, match=r"^blank:1: .* unknown format"):
        bpc.read("blank")
