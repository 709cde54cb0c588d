"""Sets of small integers as rows of 64-bit words, as many as they need."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from llvmlite import ir

from pricing.kernels.arrays import Flags, Ints
from pricing.kernels.compilation import inlined
from pricing.kernels.instructions import INT, compiled_as


def word_count(size: int) -> int:
    return max(1, (size + 63) // 64)


def pack(sets: Sequence[Collection[int]], size: int) -> Ints:
    """One row of words for each set of integers below `size`."""
    length = 8 * word_count(size)
    rows = bytearray()
    for members in sets:
        bits = 0
        for member in members:
            bits |= 1 << int(member)
        rows += bits.to_bytes(length, "little")
    return np.frombuffer(rows, "<i8").astype(np.int64).reshape(len(sets), length // 8)


def singletons(size: int) -> Ints:
    """Row i is the set {i}."""
    members = np.arange(size)
    words = np.zeros((size, word_count(size)), np.int64)
    words[members, members >> 6] = np.int64(1) << (members & 63)
    return words


def to_flags(words: Ints, size: int) -> Flags:
    """The sets as a matrix with one row per set and one column per integer."""
    octets = np.ascontiguousarray(words, "<i8").view(np.uint8)
    return np.unpackbits(octets, axis=1, count=size, bitorder="little").view(np.bool_)


def entries_of(words: Ints) -> tuple[Ints, Ints]:
    """For each member of each set in turn: the set's row, and the member."""
    rows, columns = np.nonzero(words)  # sets of many words are mostly zeros
    places, bits = np.divmod(np.flatnonzero(to_flags(words[rows, columns, np.newaxis], 64)), 64)
    return rows[places], 64 * columns[places] + bits


def unpack(words: Ints) -> list[tuple[int, ...]]:
    """The members of each set, ascending."""
    rows, entries = entries_of(words)
    members, ends = entries.tolist(), np.bincount(rows, minlength=len(words)).cumsum().tolist()
    return [tuple(members[start:end]) for start, end in zip([0, *ends], ends, strict=False)]


def occur_in(sets: Ints, others: Ints) -> Flags:
    """Which of the sets equal one of the others."""
    keys, other_keys = sets.sum(axis=1), np.sort(others.sum(axis=1))
    places = np.searchsorted(other_keys, keys)
    suspects = np.flatnonzero(np.append(other_keys, 0)[places] == keys)
    found = np.zeros(len(sets), np.bool_)
    found[suspects] = (sets[suspects, np.newaxis] == others).all(axis=2).any(axis=1)
    return found


def lowest_bit(word: int) -> int:
    """Index of the lowest set bit of a word that is not zero; one instruction in a kernel."""
    return (int(word) & -int(word)).bit_length() - 1


@compiled_as(lowest_bit, INT, INT)
def _count_trailing_zeros(_context: Any, builder: Any, word: Any) -> Any:
    return builder.cttz(word, ir.IntType(1)(1))


def bit_count(word: int) -> int:
    return (int(word) % 2**64).bit_count()


@compiled_as(bit_count, INT, INT)
def _count_ones(_context: Any, builder: Any, word: Any) -> Any:
    return builder.ctpop(word)


@inlined
def contains(words: Ints, member: int) -> bool:
    return bool((words[member >> 6] >> (member & 63)) & 1)


@inlined
def toggle(words: Ints, member: int) -> None:
    words[member >> 6] ^= 1 << (member & 63)


@inlined
def copy_words(source: Ints, target: Ints) -> None:
    for word in range(len(target)):
        target[word] = source[word]


@inlined
def unite(first: Ints, second: Ints, target: Ints) -> None:
    for word in range(len(target)):
        target[word] = first[word] | second[word]


@inlined
def intersect(first: Ints, second: Ints) -> bool:
    common = 0
    for word in range(len(first)):
        common |= first[word] & second[word]
    return common != 0
