"""Damages a file as editors, transfers and typists do, and worse."""

import re

_NUMBERS = (
    *("0", "-1", "-0", "1", "2", "7", "0.5", "1,5", "1e3", "1e-9", "1e308", "1e999", "1e-999"),
    *("nan", "NaN", "inf", "-Infinity", "1000000000", "9" * 19, "9" * 5000, "1_0", "0x1", "²", "٣"),
)
_WORDS = (
    *("", " ", "\t", "\n", "\r", "\0", '"', "'", ",", ";", ":", "=", "#", "%", "\\", "/", "."),
    *("[", "]", "{", "}", "[]", "{}", "[[]]", '""', "null", "true", '"x"', r'"\ud800"', "[" * 2000),
    *("EOF", "sep=", "\ufeff", "\xa0", "\u2028", "é", "注", "😀", "=1+1", "x" * 200_000),
    *("2024-02-30", "0001-01-01", "9999-12-31 23:59", "24:61", "06:00+25:00", "1/2/3"),
)
_TOKEN = re.compile(rb'"[^"\n]*"|[\w.+-]+|\[[^\[\]]*\]|\{[^{}]*\}')
_NUMBER = re.compile(rb"-?\d+(\.\d+)?")


def mutated(rng, data):
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        data = rng.choice(_MUTATIONS)(rng, data) if data else data
    return data


def _replace(rng, data, pattern, options):
    if not (found := list(pattern.finditer(data))):
        return data
    start, end = rng.choice(found).span()
    return data[:start] + rng.choice(options) + data[end:]


def _other_number(rng, data):
    return _replace(rng, data, _NUMBER, [text.encode() for text in _NUMBERS])


def _other_word(rng, data):
    return _replace(rng, data, _TOKEN, [text.encode() for text in _WORDS + _NUMBERS])


def _word_from_elsewhere(rng, data):
    return _replace(rng, data, _TOKEN, _TOKEN.findall(data))


def _insertion(rng, data):
    at = rng.randrange(len(data))
    return data[:at] + rng.choice(_WORDS).encode() + data[at:]


def _other_bytes(rng, data):
    at = rng.randrange(len(data))
    return data[:at] + rng.randbytes(rng.randint(0, 3)) + data[at + rng.randint(1, 8) :]


def _cut_off(rng, data):
    return data[: rng.randrange(len(data))]


def _other_lines(rng, data):
    lines = data.split(b"\n")
    at = rng.randrange(len(lines))
    lines[at : at + rng.randint(0, 2)] = rng.choices(lines, k=rng.randint(0, 2))
    return b"\n".join(lines)


_MUTATIONS = (
    *[_other_number, _other_word, _word_from_elsewhere] * 3,
    *[_insertion, _other_bytes, _cut_off, _other_lines, _other_lines],
)
