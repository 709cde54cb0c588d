"""Plans to report on, made without the solver, and a reader for the pages."""

import csv
from html.parser import HTMLParser
from xml.etree.ElementTree import Element, SubElement

from bpc import Batch, Instance, Layout, Location, Order, Parking, Pick, Progress, Result
from bpc.plans.result import SideTrip

ODD_IDS = ["=1+1", "+cmd", "@x", "-2+3", "<b>", "$x$", "007", 'a"b,c', "a\nb", "倉庫", "</svg>&lt;"]
TRACE = (Progress(0.1, 60, None, 0), Progress(0.2, 45.8, 38, 1), Progress(0.25, 45.8, 40, 3))


def return_trips(ids, name=""):
    """Each id names an order, its SKU and its bin, and is fetched on a tour of its own."""
    layout = Layout([-3, 0], [0, len(ids)], (0, 0))
    bins = [Location(id, -3, y, id) for y, id in enumerate(ids, start=1)]
    batches = tuple(
        Batch(
            (at.sku,),
            6 + 2 * at.y,
            (Pick(at.sku, at.sku, at.bin, -3, at.y, 1),),
            ((0, 0), (-3, 0), (-3, at.y), (-3, 0), (0, 0)),
        )
        for at in bins
    )
    instance = Instance(layout, bins, [Order(id, [id]) for id in ids], 1, name)
    cost = sum(batch.length for batch in batches)
    return instance, Result("feasible", "optimal", cost, None, 0, batches)


def parked_tour():
    """Two blocks, the depot's own ways, a side trip, and a finish at an end depot."""
    layout = Layout([0, 3], [0, 10, 20], (0, -4), depot_distances=[4, 5], end_depots=[(3, 10)])
    instance = Instance(layout, [Location("bolt", 3, 17, "B7")], [Order("A", {"bolt": 2})])
    path = ((0, -4), (3, 0), (3, 10), (3, 17), (3, 10))
    picks, trips = (Pick("A", "bolt", "B7", 3, 17, 2),), (SideTrip((3, 10), 2, 4, 14, (0,)),)
    batch = Batch(("A",), 29, picks, path, trips)
    return instance, Result("optimal", "optimal", 22, 22, 0, (batch,), parking=Parking(2, 0.5))


def csv_rows(folder):
    with open(folder / "pick-lists.csv", encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


class _Tree(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Element("page")]

    def handle_starttag(self, tag, attributes):
        implied = {"td": ("td", "th"), "th": ("td", "th"), "tr": ("td", "th", "tr")}
        while self.open[-1].tag in ("meta", *implied.get(tag, ())):
            self.open.pop()
        self.open.append(SubElement(self.open[-1], tag, dict(attributes)))

    def handle_endtag(self, tag):
        while self.open.pop().tag != tag:
            pass

    def handle_data(self, data):
        SubElement(self.open[-1], "data").text = data


def parsed(html):
    tree = _Tree()
    tree.feed(html)
    return tree.open[0]


def page(file):
    return parsed(file.read_text(encoding="utf-8"))


def text(element):
    return "".join(element.itertext())


def words(element):
    return " ".join(" ".join(element.itertext()).split())
