"""One small wave on each form of floor, for tests that change one thing in its files."""

from pathlib import Path

import pytest

import bpc

FLOOR_FILES = {
    "picks.csv": "order,sku,quantity\n1,mug,2\n1,pen,1\n2,ink,3\n",
    "walkways.toml": 'walkways = "walkways.csv"\nnodes = "nodes.csv"\ndepot = "Dock"\n'
    "end = [2, 0, 0]\n",
    "walkways.csv": "from,to,length,one_way\nDock,Tür,,no\nTür,B,20,yes\nB,C,,no\nC,Dock,,yes\n"
    "Tür,Up,12.5,no\nUp,Far,,\n",
    "nodes.csv": "node,x,y,floor\nDock,0,0,0\nTür,4,0,0\nB,4,10,0\nC,0,10,0\nUp,4,0,1\n"
    "Far,24,0,1\n",
    "spots.csv": "sku,bin,node,x,y,floor,sequence\nmug,M-1,Tür,,,,10\npen,P-1,,5,2.5,0,20\n"
    "ink,I-1,,8,0.5,1,30\n",
    "distances.toml": 'distances = "distances.csv"\ndepot = "Dock"\n',
    "distances.csv": ",Dock,A-1,B-1\nDock,0,4.5,10\nA-1,4.5,0,7\nB-1,11.5,-,0\n",
    "bins.csv": "sku,bin\nmug,A-1\npen,B-1\nink,B-1\n",
    "grid.toml": 'grid = "plan.csv"\ncell = 1.5\ndepot = "DEPOT"\n',
    "plan.csv": "#,.,#,#,.,#\nA-1,.,#,#,.,B-1\n#,.,#,#,.,#\nDEPOT,.,.,.,.,END\n",
    "obstacles.toml": "depot = [0, 0]\nend = [9, 0]\nobstacles = [\n"
    "  [[1, 1], [2, 1], [2, 9], [1, 9]],  # the racks [A]\n  [[4, 2], [5, 2], [4.5, 8]],\n]\n",
    "aisles.toml": "aisles = [0, 3, 6]\ncross_aisles = [0, 10]\ndepot = [0, 4]\nend = [6, 0]\n"
    'one_way = ["up", "down", "both"]\naisle_ends = [0, 13]\n',
    "points.csv": "sku,x,y\nmug,0,4\npen,3,9\nink,6,12\n",
    "tsplib_parent.json": '{"LOCATION_COORD_SECTION": {"0": [0, 0], "1": [8, 0], "2": [1, 4],\n'
    '"3": [7, 4], "4": [3, -3], "5": [3, 5], "6": [5, 5], "7": [5, -3]},\n'
    '"OBSTACLES": {"1": [4, 5, 6, 7]}}\n',
    "c3.json": '{"CAPACITIES": 2, "NAME": "c3", "NUM_VEHICLES": 1,\n'
    '"ORDERS": {"1": ["2", "3", "4"],\n"2": ["5"]},\n'
    '"VISIT_LOCATION_SECTION": {"2": "2", "3": "3", "4": "2",\n"5": "3"}}\n',
}
_PLACES = {"walkways": "spots.csv", "obstacles": "points.csv", "aisles": "points.csv"}


def save_all():
    for name, text in FLOOR_FILES.items():
        save(name, text)


def save(name, text):
    Path(name).write_text(text, "utf-8")


def edit(name, old, new):
    text = Path(name).read_text("utf-8")
    assert old in text
    save(name, text.replace(old, new))


def read(form, **keywords):
    files = {"layout": f"{form}.toml", "locations": _PLACES.get(form, "bins.csv")}
    return bpc.read("picks.csv", capacity=9, **files | keywords)


def refusal(form, **keywords):
    with pytest.raises(bpc.InputError) as caught:
        read(form, **keywords)
    return str(caught.value)
