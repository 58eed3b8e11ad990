import numpy as np
import pytest

from numit.errors import InputError
from numit.undefined import fill_where_defined


@pytest.mark.parametrize("faulty", [[], [0], [3, 4, 10], list(range(11))])
def test_only_the_members_at_fault_stay_empty(faulty):
    values = np.full(11, np.nan)

    def fill(part):
        if found := [member for member in faulty if member in range(11)[part]]:
            raise InputError(f"bad {found[0]}")
        values[part] = 1

    assert fill_where_defined(fill, 11) == {member: f"bad {member}" for member in faulty}
    assert np.flatnonzero(np.isnan(values)).tolist() == faulty


def test_a_bug_is_not_taken_for_an_undefined_value():
    with pytest.raises(ZeroDivisionError):
        fill_where_defined(lambda part: 1 / 0, 4)
