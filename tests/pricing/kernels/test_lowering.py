"""Kernels index, compare and fail as the same functions do in Python."""

import numba
import numpy as np
import pytest

from pricing.kernels.compilation import address_of, call_at, kernel


@kernel
def shuffle(cube, flags, narrow, place, out):
    plane = cube[narrow[place]]
    row = cube[1, place]
    plane[place, 1] = row[narrow[0]] * 2 - len(plane) + plane.size + plane.strides[0]
    cube[0, 2, place] += cube[-1, -1, -1]
    out[-1] = row[1:][0]
    flags[place] = not flags[place + 1] and narrow[1] < 0 <= place
    narrow[place] = min(place, narrow[1], 7)
    out[0], out[1] = max(place, row[0], -1), min(out[2], np.nan)
    out[3] = max(np.nan, out[2])


@pytest.mark.parametrize("order", "CF")
def test_indices_and_extremes_mean_what_they_do_in_python(order):
    def after(function):
        cube = np.arange(60.0).reshape(3, 4, 5).copy(order)
        arrays = cube, np.zeros(4, np.bool_), np.array([3, -9, 2], np.int16)
        function(*arrays, 2, out := np.full(5, 0.5))
        return *arrays, out

    np.testing.assert_equal(after(shuffle), after(shuffle.py_func))


@kernel
def halve(number):
    if number % 2:
        raise ValueError("an odd number")
    return number // 2


@kernel
def halve_and_add_one(address, number):
    return call_at(address, (number,)) + 1


def test_an_error_passes_through_a_call_by_address():
    assert halve_and_add_one(address_of(halve, 0), 8) == 5
    with pytest.raises(ValueError, match="an odd number"):
        halve_and_add_one(address_of(halve, 0), 7)


def test_a_user_s_compiled_function_can_call_a_kernel_that_is_not_compiled_yet():
    fresh = kernel(lambda number: number + 1)
    fresh._cache = numba.core.caching.NullCache()
    assert numba.njit(lambda number: 2 * fresh(number))(3) == 8
