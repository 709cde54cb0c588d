"""Typed access to parsed JSON, with errors that name the place."""

from __future__ import annotations

from instances.errors import Field, InputError, shown
from instances.formats.json_text import path_of

_LARGEST = 1e18  # beyond any length, count or time; keeps infinities and NaN out


class JsonValue:
    """A piece of parsed JSON that knows its place, such as batches[2].length, for errors."""

    def __init__(self, data: object, field: Field = ()) -> None:
        self.data, self._field = data, field

    def error(self, cause: str) -> InputError:
        return InputError(f"{path_of(self._field) or 'the plan'} {cause}", field=self._field)

    def _expected(self, kind: str) -> InputError:
        return self.error(f"is {'null' if self.data is None else shown(self.data)}. Give {kind}.")

    def _members(self) -> dict[str, object]:
        if not isinstance(self.data, dict):
            raise self._expected("a JSON object")
        return self.data

    def __getitem__(self, key: str) -> JsonValue:
        if key not in self._members():
            raise self.error(f'has no "{key}". Add it, or name a plan that bpc solve saved.')
        return self.get(key, None)

    def get(self, key: str, default: object) -> JsonValue:
        data = self._members().get(key)
        return JsonValue(default if data is None else data, (*self._field, key))

    def items(self) -> list[JsonValue]:
        if not isinstance(self.data, list):
            raise self._expected("a list")
        return [JsonValue(item, (*self._field, index)) for index, item in enumerate(self.data)]

    def text(self) -> str:
        # Other tools often write the id "7" as 7.
        if isinstance(self.data, bool) or not isinstance(self.data, str | int):
            raise self._expected("text in quotes")
        return str(self.data)

    def number(self) -> float:
        data = self.data
        if isinstance(data, bool) or not isinstance(data, int | float):
            raise self._expected("a number, without quotes")
        if not abs(data) < _LARGEST:
            raise self._expected(f"a finite number below {_LARGEST:g} in size")
        return data

    def number_or_none(self) -> float | None:
        return None if self.data is None else self.number()

    def whole(self) -> int:
        if self.number() % 1:
            raise self._expected("a whole number")
        return int(self.number())

    def point(self) -> tuple[float, float]:
        if not isinstance(self.data, list) or len(self.data) != 2:
            raise self._expected("a point [x, y]")
        x, y = self.items()
        return x.number(), y.number()
