"""Runs the annealing, in ever longer coolings, and offers its plans."""

import math
import time
from collections.abc import Sequence

import numpy as np

from bpc.heuristics.packing.annealing import MOST_PRICE, OVERFULL, SHORTEST, Annealing, anneal
from bpc.heuristics.packing.setting_up import Box, Carts, best_carts, build_annealing
from bpc.heuristics.packing.wave import Course, build_wave, lines_of
from bpc.running.standing import Repacked, Standing
from instances.boxes import Boxes
from instances.model import Instance, Layout, Location, Order
from instances.packing import box_name, order_of, packed
from instances.values import MAX_COUNT
from pricing.kernels.arrays import ints
from pricing.oracle import Oracle
from pricing.routing.tour import Tour

_HOT, _COLD = 0.04, 0.0015  # as shares of a tour's length
_FIRST_WORK, _MOST_WORK, _GROWTH = 5e4, 6e6, 8  # of a cooling, for each box
_LEAST_STEPS, _STEP_WORK = 100, 2e6
_FIRST_PRICE = 0.25  # of a tour's length
_RISE, _URGENT_RISE = 0.05, 1.0  # of a price: at a review, and at each of the last steps
_LENIENCE, _LENIENT_ORDERS = 0.03, 1.5
_STRICT_FROM, _URGENT_FROM = 0.75, 0.92  # of a cooling
_OVERTIME = 2.0  # for one that would end with a box too full
_AT_OVERFULL = 0.1, 0.5  # of the trials, before the urgent steps and in them
_LAST_SHARE = 0.98  # of the time that is left, so that the plan can still be handed over
_PAUSE_PER_SECOND = 30


class Repacking:
    """Starts from `first`, whose orders are boxes: as the standing batches them, if it does."""

    def __init__(
        self, instance: Instance, boxes: Boxes, course: Course, first: Instance, standing: Standing
    ) -> None:
        self._instance, self._boxes, self._course = instance, boxes, course
        self._standing, self._lines = standing, lines_of(instance, course)
        self.wave = build_wave(instance, boxes, course)
        self._most = np.array([boxes.most.get(each.id, MAX_COUNT) for each in instance.orders])
        self._start = self._first_carts(first)
        self._offer(self._start)

    def run(self, seed: int) -> None:
        """Until the deadline or a proof. Several threads may run at once."""
        deadline, boxes = self._standing.deadline, sum(map(len, self._start))
        annealing = build_annealing(self.wave, self._start, self._most, seed, deadline.flag)
        work, expected = _FIRST_WORK * boxes, 0.0
        while not self._standing.is_over:
            begun, seconds = time.perf_counter(), _LAST_SHARE * deadline.remaining
            is_last = seconds < 2 * expected
            self._cool(annealing, math.inf if is_last else work, seconds)
            if (taken := time.perf_counter() - begun) >= seconds:
                return
            growth = min(_GROWTH, _MOST_WORK * boxes / work)
            work, expected = growth * work, growth * taken

    def _cool(self, annealing: Annealing, work: float, seconds: float) -> None:
        """In about so much work or time, whichever is used up first."""
        standing, step = self._standing, int(min(work / _LEAST_STEPS, _STEP_WORK))
        begun, done, progress = time.perf_counter(), 0, 0.0
        due, prices = begun, annealing.hand.prices
        prices[:] = _FIRST_PRICE * annealing.tour
        while progress < (_OVERTIME if annealing.counts[OVERFULL] else 1) and not standing.is_over:
            temperature = annealing.tour * _HOT * (_COLD / _HOT) ** min(1.0, progress)
            is_urgent = progress >= _URGENT_FROM
            if is_urgent and annealing.counts[OVERFULL]:
                np.minimum((1 + _URGENT_RISE) * prices, MOST_PRICE * annealing.tour, out=prices)
            fall = _RISE * self._lenience(progress)
            anneal(annealing, step, temperature, _RISE, fall, _AT_OVERFULL[is_urgent])
            done, now = done + step, time.perf_counter()
            progress = max(done / work, (now - begun) / max(seconds, 1e-3))
            if now >= due or standing.would_prove(annealing.counts[SHORTEST]):
                self._offer_if_best(annealing)
                due = now + _PAUSE_PER_SECOND * (time.perf_counter() - now)
        self._offer_if_best(annealing)

    def _lenience(self, progress: float) -> float:
        """The more orders there are, the more seldom each may overfill a box; in the end never."""
        lenience = min(1.0, max(_LENIENCE, _LENIENT_ORDERS / len(self._instance.orders)))
        return lenience * float(np.interp(progress, (_STRICT_FROM, _URGENT_FROM), (1, 0)))

    def _first_carts(self, first: Instance) -> Carts:
        """Boxes go together whose stretches have about the same middle."""
        orders, point = self._instance.orders, self.wave.point
        index_of = {order.id: index for index, order in enumerate(orders)}
        line_of = {(order, line.sku): index for index, (order, line) in enumerate(self._lines)}
        boxes = []
        for box in first.orders:
            order = index_of[order_of(box.id)]
            boxes.append(Box(order, {line_of[order, sku]: units for sku, units in box.lines}))
        if self._standing.batching:
            return [[boxes[index] for index in batch] for batch in self._standing.batching]
        boxes.sort(key=lambda box: point[min(box.units)] + point[max(box.units)])
        size = self.wave.boxes_on_cart
        return [boxes[start : start + size] for start in range(0, len(boxes), size)]

    def _offer_if_best(self, annealing: Annealing) -> None:
        if annealing.counts[SHORTEST] < self._standing.value:
            self._offer(best_carts(annealing))

    def _offer(self, carts: Carts) -> None:
        """An order's boxes are numbered in walking order."""
        boxes = [(box, cart) for cart, some in enumerate(carts) for box in some]
        boxes.sort(key=lambda each: min(each[0].units))
        contents, counts = {}, [0] * len(self._instance.orders)
        batches: list[list[int]] = [[] for _ in carts]
        for index, ((order, units), cart) in enumerate(boxes):
            counts[order] += 1
            name = box_name(self._instance.orders[order].id, counts[order])
            contents[name] = [(self._lines[line][1].sku, count) for line, count in units.items()]
            batches[cart].append(index)
        tours = dict(sorted(zip(map(tuple, batches), map(self._tour, carts), strict=True)))
        plan = Repacked(packed(self._instance, self._boxes, contents), tours)
        self._standing.keep(self._standing.value_of_plan(plan), plan)

    def _tour(self, boxes: Sequence[Box]) -> Tour:
        ways, places = self._course.ways, self._course.places
        stops = np.unique(self.wave.point[[line for box in boxes for line in box.units]]).tolist()
        units = ways[[0, *stops], [*stops, -1]].sum()
        return Tour(int(units), (), tuple(places[stop] for stop in stops))


def exercise_repacking(_oracle: Oracle) -> None:
    sample = Instance(Layout([0], [0, 1], (0, 0)), [Location("a", 0, 1)], [Order("x", ["a"])])
    wave = build_wave(sample, Boxes({"a": (1, 1)}, max_weight=1), Course(ints(3, 3), [], {"a": 1}))
    annealing = build_annealing(wave, [[Box(0, {0: 1})]], ints(1) + 1, 0, ints(1))
    anneal(annealing, 0, 1.0, 0.0, 0.0, 0.0)
