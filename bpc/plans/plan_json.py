"""A plan as JSON. It takes the fields of a `Result` as they come."""

import json
from dataclasses import is_dataclass
from typing import Any

FORMAT = 2
"""It adds nodes and the `_RULES`. A plan without them is written in format 1."""
_RULES = "tour_cost apart together"
_TIMES = "tardiness tardiness_bound work_time work_time_bound waiting"
_OPTIONAL = f"{_RULES} parking shift blocking fleet {_TIMES}"
_KEYS = f"status policy {_OPTIONAL} cost bound gap seconds batches deliveries statistics"
_BATCH_KEYS = "orders length picker start end picks path nodes side_trips waits"
_PICK_KEYS = "order sku bin x y quantity node"
_MAY_LACK = {*f"{_OPTIONAL} deliveries picker start end side_trips waits nodes node".split()}


def plan_to_dict(result: Any) -> dict[str, Any]:
    plan = _members(result, _KEYS)
    plan["batches"] = [_members(batch, _BATCH_KEYS) for batch in result.batches]
    for batch in plan["batches"]:
        batch["picks"] = [_members(pick, _PICK_KEYS) for pick in batch["picks"]]
    if not result.tour_cost:
        del plan["tour_cost"]
    if result.shift:
        plan["shift"] = result.shift.to_dict()
    is_newer = any(batch.nodes for batch in result.batches) or plan.keys() & _RULES.split()
    version = FORMAT if is_newer else 1
    return {"format": version, **_as_json(plan), "gap": result.gap}


def plan_to_json(result: Any) -> str:
    """One key a line and one batch a line. Pure ASCII, so it survives any terminal."""
    plan = plan_to_dict(result)
    texts = {key: json.dumps(value) for key, value in plan.items()}
    for key in filter(plan.get, ("batches", "deliveries")):
        texts[key] = "[\n    " + ",\n    ".join(map(json.dumps, plan[key])) + "\n  ]"
    return "{\n" + ",\n".join(f'  "{key}": {text}' for key, text in texts.items()) + "\n}\n"


def _members(part: object, keys: str) -> dict[str, Any]:
    members = {key: getattr(part, key) for key in keys.split()}
    return {key: one for key, one in members.items() if key not in _MAY_LACK or not _is_blank(one)}


def _is_blank(value: object) -> bool:
    return value is None or (isinstance(value, list | tuple) and not value)


def _as_json(value: Any) -> Any:
    """With built-in numbers (json refuses NumPy's) that print as 54, not 54.0."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, list | tuple):
        return [_as_json(item) for item in value]
    if isinstance(value, dict) or is_dataclass(value):
        members = value if isinstance(value, dict) else vars(value)
        return {key: _as_json(member) for key, member in members.items()}
    return int(value) if float(value).is_integer() else float(value)
