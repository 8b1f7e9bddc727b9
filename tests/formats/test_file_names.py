"""A mission can be saved under its name on any system."""

import pytest

from tandem.formats.missions import file_name


@pytest.mark.parametrize("sortie_id", ["CON", "prn", "Aux", "nul", "COM1", "lpt9"])
def test_a_name_that_windows_reserves_is_changed(sortie_id):
    assert file_name(sortie_id) == f"{sortie_id}_.plan"


@pytest.mark.parametrize("sortie_id", ["s1", "console", "com10", "aux-2"])
def test_other_names_are_kept(sortie_id):
    assert file_name(sortie_id) == f"{sortie_id}.plan"
