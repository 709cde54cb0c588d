import pytest

from bpc import InputError
from bpc.bench.references import read_references


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_any_spelling_of_a_policy_and_any_separator(tmp_path, separator):
    text = "instance,policy,value\na,Optimal,1\na,S-Shape,2\n"
    (tmp_path / "values.csv").write_text(text.replace(",", separator))
    assert read_references(tmp_path / "values.csv", "optimal")["a"].value == 1
    assert read_references(tmp_path / "values.csv", "traversal")["a"].value == 2


def test_a_misspelt_policy_is_not_skipped(tmp_path):
    (tmp_path / "values.csv").write_text("instance,policy,value\na,optimal.,1\n")
    with pytest.raises(InputError, match=r"values\.csv:2: .*Did you mean 'optimal'\?$"):
        read_references(tmp_path / "values.csv", "optimal")
