"""The library leaves alone what belongs to the whole process, wherever a thread could tell."""

import gc
import io
import logging
import re
import subprocess
import sys
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import matplotlib
import openpyxl
import pytest
from matplotlib.text import Text

import bpc
from bpc.report.figure import picture_of, svg_of
from bpc.running.warm_up import loading_kernels
from instances.formats import native
from instances.muting import muted
from instances.tables.understanding import recorded_warnings
from instances.tables.workbook import read_sheets
from tests.support.paths import ROOT
from tests.support.plans import small_instance, small_plan

pytestmark = pytest.mark.filterwarnings("error")


def on_another_thread(function, *arguments):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()


def test_muting_holds_for_one_thread_and_leaves_no_trace_when_two_overlap():
    before, other = warnings.filters[:], muted()
    with ThreadPoolExecutor(1) as pool:
        with muted("ours"):
            warnings.warn("ours", stacklevel=1)
            with pytest.raises(UserWarning, match="theirs"):
                warnings.warn("theirs", stacklevel=1)
            with pytest.raises(UserWarning, match="ours"):
                pool.submit(warnings.warn, "ours").result()
            pool.submit(other.__enter__).result()
        pool.submit(other.__exit__, None, None, None).result()
    assert warnings.filters == before


def test_a_workbook_is_read_quietly_while_other_threads_still_warn(monkeypatch):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append([10**9])
    book.active["A1"].number_format = "yyyy-mm-dd"  # too late for a date, of which openpyxl warns
    book.save(file)
    read, raised = zipfile.ZipFile.read, []

    def reading(*arguments):
        with ThreadPoolExecutor(1) as pool:
            raised.append(pool.submit(warnings.warn, "the host's").exception())
        return read(*arguments)

    monkeypatch.setattr(zipfile.ZipFile, "read", reading)
    assert read_sheets(file.getvalue(), "book.xlsx")[0].rows == [["#VALUE!"]]
    assert {type(error) for error in raised} == {UserWarning}


def test_a_reading_records_no_warnings_of_another_thread():
    warn = logging.getLogger("instances.files").warning
    with recorded_warnings() as messages:
        warn("ours")
        on_another_thread(warn, "theirs")
    assert messages == ["ours"]


def test_figures_have_their_style_whatever_the_settings_and_change_none(monkeypatch):
    instance = replace(small_instance(), name="$x^$ \N{LINEAR B SYLLABLE B008 A}")
    theirs = {"text.usetex": True, "axes.formatter.use_mathtext": True, "svg.fonttype": "path"}
    with matplotlib.rc_context(theirs), monkeypatch.context() as patch:
        settings, draw, seen = dict(dict.items(matplotlib.rcParams)), Text.draw, []

        def drawing(text, renderer):
            seen.append(dict(dict.items(matplotlib.rcParams)) == settings)
            draw(text, renderer)

        patch.setattr(Text, "draw", drawing)
        figure = bpc.plot.zones(instance)
        texts = re.findall(r">([^<]+)</text>", svg_of(figure))
        assert picture_of(bpc.plot.tours(small_instance(), small_plan()), "png")[1:4] == b"PNG"
    assert set(seen) == {True}
    assert [text for text in texts if "$" in text] == [instance.name]


def test_the_collector_runs_while_kernels_load():
    with loading_kernels():
        assert gc.isenabled()


def test_the_collector_runs_while_a_file_is_read_beside_another_thread(monkeypatch, tmp_path):
    bpc.write(small_instance(), path := tmp_path / "wave.json")
    parse, seen = native.parse, []
    monkeypatch.setattr(native, "parse", lambda *args: seen.append(gc.isenabled()) or parse(*args))
    on_another_thread(bpc.read, path)
    assert seen == [True]


@pytest.mark.parametrize("setting", [gc.disable, gc.enable])
def test_a_lone_reader_leaves_the_collector_as_it_was_even_after_an_error(setting, monkeypatch):
    monkeypatch.setattr("threading.active_count", lambda: 1)
    setting()
    before = gc.isenabled()
    with pytest.raises(bpc.InputError):
        bpc.read(ROOT / "LICENSE")
    after = gc.isenabled()
    gc.enable()
    assert after == before


def test_a_program_that_imports_us_keeps_its_ctrl_c():
    code = "import bpc, signal as s; print(s.getsignal(s.SIGINT) is s.default_int_handler)"
    command = [sys.executable, "-c", code, "bpc"]
    assert subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout == "True\n"
