import json
from dataclasses import replace

import numpy as np
import pytest

from bpc import InputError, Pick, Result, check, read_plan
from tests.support.floor_tours import FORMS, mezzanine, table
from tests.support.paths import FIXTURES
from tests.support.plans import small_instance, small_plan

FORMAT_1 = FIXTURES / "plan-format-1.json"
FORMAT_2 = FIXTURES / "plan-format-2.json"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.json"


@pytest.mark.parametrize("plan", [small_plan(), Result("infeasible", "optimal", None, None, 1, ())])
def test_a_saved_plan_reads_back(plan, path):
    plan.save(path)
    assert read_plan(path) == plan
    assert json.loads(path.read_text()) == plan.to_dict()


def test_format_1_stays_readable_and_is_what_we_write():
    assert read_plan(FORMAT_1) == small_plan()
    assert json.loads(FORMAT_1.read_text()) == small_plan().to_dict()


def test_format_2_stays_readable_and_is_what_we_write():
    instance, plan = mezzanine()
    assert read_plan(FORMAT_2) == plan
    assert json.loads(FORMAT_2.read_text()) == plan.to_dict()
    check(instance, FORMAT_2)


@pytest.mark.parametrize("form", FORMS)
def test_only_a_plan_with_nodes_needs_format_2(form, path):
    _, plan = form()
    plan.save(path)
    assert read_plan(path) == plan
    assert json.loads(path.read_text())["format"] == (2 if plan.batches[0].nodes else 1)


def test_without_coordinates_another_tool_may_leave_out_the_points(path):
    instance, plan = table()
    plan.save(path)
    text = path.read_text().replace('"x": null, "y": null, ', "").replace('"path": [], ', "")
    assert '"x"' not in text
    assert '"path"' not in text
    path.write_text(text)
    check(instance, path)
    path.write_text(text.replace(', "node": "q"', ""))
    with pytest.raises(InputError, match=r'picks\[1\] has no "x"'):
        read_plan(path)


def test_whole_numbers_print_without_a_decimal_point(path):
    replace(small_plan(), cost=np.float64(54), bound=np.int64(54)).save(path)
    assert '"cost": 54,\n  "bound": 54,\n  "gap": 0.0,' in path.read_text()


def test_another_tool_may_leave_out_the_optional_fields(path):
    pick = {"order": 0, "sku": 7, "bin": "2-9", "x": 6, "y": 21, "note": "ignored"}
    batch = {"orders": [0], "length": 54, "picks": [pick], "path": [[0, 0]]}
    path.write_text(json.dumps({"cost": 54, "batches": [batch]}), encoding="utf-16")
    plan = read_plan(path)
    assert (plan.status, plan.policy, plan.bound) == ("feasible", "optimal", None)
    assert plan.batches[0].picks == (Pick("0", "7", "2-9", 6, 21, 1),)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 3', "format is 3, newer than 2. Upgrade"),
        ('"format": 1', '"format": 0', "format is 0"),
        ('"feasible"', '"optimel"', "Did you mean 'optimal'"),
        ('"batches"', '"tours"', 'the plan has no "batches"'),
        ('"length": 28', '"length": NaN', "batches[0].length is nan"),
        ('"length": 28', '"length": 1e999', "batches[0].length is inf"),
        ('"length": 28', '"length": true', "batches[0].length is True"),
        ('"length": 28', '"length": null', "batches[0].length is null"),
        ('"quantity": 2', '"quantity": "2"', "batches[0].picks[1].quantity is '2'"),
        ('"orders": ["a"]', '"orders": "a"', "batches[0].orders is 'a'. Give a list"),
        ("[0, 10]", "[0, 10, 0]", "batches[0].path[3] is [0, 10, 0]. Give a point"),
        ('"sku": "gear"', '"sku": []', "batches[1].picks[1].sku is []. Give text"),
        ('"cost": 45.8,', '"cost": 45.8', ":6: this is not valid JSON"),
    ],
)
def test_a_malformed_plan_gets_a_message_with_the_place(old, new, message, path):
    path.write_text(FORMAT_1.read_text().replace(old, new))
    with pytest.raises(InputError) as caught:
        read_plan(path)
    assert message in str(caught.value)
    assert str(caught.value).startswith(str(path))


@pytest.mark.parametrize("text", ["", "[]", "null", "[" * 100_000, "9" * 5000], ids=len)
def test_what_is_no_plan_at_all_is_bad_input(text, path):
    path.write_text(text)
    with pytest.raises(InputError, match=r"plan\.json"):
        check(small_instance(), path)
