"""The pages as a browser takes them."""

import os
import re
import shutil
import subprocess

import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

import bpc
from bpc.report import colours
from tests.support.reports import ODD_IDS, parked_tour, parsed, return_trips, text

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="there is no chromium on PATH")


def browse(file, *options):
    quiet = ["gpu", "quic", "background-networking", "component-update", "sync"]
    command = [CHROMIUM, "--headless", "--no-first-run", *(f"--disable-{part}" for part in quiet)]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")  # it does not start as root otherwise
    command += [f"--user-data-dir={file.parent / 'profile'}", *options, file.as_uri()]
    return subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()


def test_pick_lists_keep_ids_as_text_and_print_a_cart_on_each_page(tmp_path):
    bpc.write_report(*return_trips(ODD_IDS), tmp_path)
    lists, pdf = tmp_path / "pick-lists.html", tmp_path / "lists.pdf"
    rows = parsed(browse(lists, "--dump-dom", f"--print-to-pdf={pdf}")).findall(".//tbody/tr")
    cells = [[text(cell) for cell in row.iter("td")] for row in rows]
    assert [(row[2], row[3], row[5]) for row in cells] == [(id, id, id) for id in ODD_IDS]
    assert len(re.findall(rb"/Type\s*/Page\b", pdf.read_bytes())) == len(ODD_IDS)


def test_the_report_paints_the_tour_on_the_shared_warehouse(tmp_path):
    bpc.write_report(*parked_tour(), tmp_path)
    picture = tmp_path / "report.png"
    browse(tmp_path / "report.html", f"--screenshot={picture}", "--window-size=1000,1200")
    pixels = imread(picture)[:, :, :3]

    def painted(colour):
        return (abs(pixels - to_rgb(colour)).max(axis=2) < 0.02).sum()

    # Far more than the key and the borders account for.
    assert painted(colours.WALKWAY) > 15_000
    assert painted(colours.PLAN) > 300
