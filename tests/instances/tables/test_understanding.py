from instances.formats import read_unlimited, survey_tables
from tests.support.tables import save

ORDERS = "Monday\norder,Model,Size,Note,via\n1,boot,41,x,UPS\n2,boot,41,y,DHL\n"
PLACES = "Model,Size,bin,x,y\nboot,41,P,0,1\n"
READING = {"columns": {"sku": "Model+Size"}, "group_by": ["via"]}


def test_a_survey_tells_roles_and_warnings(tmp_path):
    path, files = save(tmp_path, ORDERS, PLACES)
    _, (orders, locations), warnings = survey_tables(path, files | READING)
    assert orders[:5] == ("orders", str(path), "", 2, 2)
    assert dict(orders.columns) == {
        "order": ("order",),
        "Model": ("sku",),
        "Size": ("sku",),
        "Note": None,
        "via": ("--group-by",),
    }
    assert (locations.holds, locations.rows) == ("locations", 1)
    assert "no limit is set" in warnings[-1]


def test_one_tour_has_no_groups_or_further_limits(tmp_path):
    path, files = save(tmp_path, ORDERS, PLACES)
    instance = read_unlimited(path, files | READING | {"max_lines": 1})
    assert ([order.group for order in instance.orders], instance.limits) == (["", ""], {})
