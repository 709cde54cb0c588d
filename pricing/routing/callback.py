"""Lets kernels ask a Python function for lengths."""

import ctypes
import threading
from collections.abc import Callable

import numpy as np

from pricing.deadline import Deadline
from pricing.kernels.arrays import Ints, ints
from pricing.kernels.bitsets import copy_words, unpack, word_count
from pricing.kernels.compilation import call_python_at, kernel
from pricing.kernels.records import Record
from pricing.routing.measure import BEST, Measure, Query, measure_by

_ONE_AT_A_TIME = threading.RLock()


class _Callback(Record):
    address: int
    batch: Ints
    query: Query


def measure_in_python(
    length: Callable[[tuple[int, ...]], int], query: Query, deadline: Deadline
) -> Measure:
    batch = ints(word_count(len(query.fixed)))

    def answer() -> None:
        try:
            with _ONE_AT_A_TIME:
                query.counts[BEST] = length(unpack(batch[np.newaxis])[0])
        except BaseException as failure:  # it cannot pass through a kernel
            deadline.fail(failure)

    function = ctypes.CFUNCTYPE(None)(answer)
    record = _Callback(ctypes.cast(function, ctypes.c_void_p).value or 0, batch, query)
    vars(record)["function"] = function  # which must live as long
    return measure_by(_call_back, record, is_searched=True)


@kernel
def _call_back(callback: _Callback, batch: Ints, floor: int, cutoff: int) -> int:
    copy_words(batch, callback.batch)
    call_python_at(callback.address)
    return int(callback.query.counts[BEST])
