"""Dates without a day or without separators, which only their whole column gives away."""

import datetime
import re
from collections.abc import Collection

from instances.tables.columns import unaccented

_MONTHS = (
    "jan|january|januar|janv|janvier|ene|enero|gen|gennaio|januari",
    "feb|february|februar|fev|fevr|fevrier|febrero|febbraio|februari",
    "mar|march|marz|mrz|mars|marzo|mrt|maart",
    "apr|april|avr|avril|abr|abril|aprile",
    "may|mai|mayo|mag|maggio|mei",
    "jun|june|juni|juin|junio|giu|giugno",
    "jul|july|juli|juil|juillet|julio|lug|luglio",
    "aug|august|aout|ago|agosto|augustus",
    "sep|sept|september|septembre|septiembre|set|settembre",
    "oct|october|okt|oktober|octobre|octubre|ott|ottobre",
    "nov|november|novembre|noviembre",
    "dec|december|dez|dezember|decembre|dic|diciembre|dicembre",
)
_NUMBERS = {name: at for at, names in enumerate(_MONTHS, 1) for name in names.split("|")}
_PARTS = {
    # A year before 2010 or after 2069 is far more likely to be a day or no date at all.
    "YYYY": r"(?P<year>20\d\d)",
    "YY": r"(?P<year>[1-6]\d)",
    "MMM": r"[ ./-]*(?P<month>[a-z]+)[ ./'-]*",
    "MM": r"(?P<month>\d\d)",
    "M": r"(?P<month>\d\d?)",
    "DD": r"(?P<day>\d\d)",
    "D": r"(?P<day>\d\d?)",
    "/": r"[ ./-]",
}
_FORMS = (
    *("MMM YYYY", "YYYY MMM", "D MMM YYYY", "MMM YY", "YY MMM", "M / YY", "YY / M"),
    *("DD MM YYYY", "MM DD YYYY", "YYYY MM DD", "DD MM YY", "MM DD YY", "YY MM DD"),
    *("MM YYYY", "YYYY MM", "MM YY", "YY MM"),
)
_PATTERNS = {
    form.replace(" ", ""): re.compile("".join(_PARTS[part] for part in form.split()))
    for form in _FORMS
}


def short_readings(
    texts: Collection[str], date_order: str | None
) -> dict[str, dict[str, datetime.date]]:
    """For each form that fits at least half of the texts, the days of those that it fits."""
    # A spreadsheet drops the zero of 010627.
    bare = {
        text: f"0{text}" if text.isdecimal() and len(text) in (5, 7) else unaccented(text)
        for text in texts
    }
    readings = {}
    for form, pattern in _PATTERNS.items():
        order = "".join(dict.fromkeys(form.lower()))
        if date_order and "DD" in form and "YYYY" not in form[:4] and order != date_order:
            continue
        days = {text: day for text in texts if (day := _day(pattern.fullmatch(bare[text])))}
        if days and 2 * len(days) >= len(texts):
            readings[form] = days
    return readings


def _day(found: re.Match[str] | None) -> datetime.date | None:
    if not found:
        return None
    try:
        month = _NUMBERS.get(found["month"]) or int(found["month"])
        day = int(found.groupdict().get("day", 1))
        return datetime.date(2000 + int(found["year"]) % 100, month, day)
    except ValueError:
        return None
