"""A column of numbers is read as a whole."""

import pytest

from numit.errors import InputError
from numit.files.numbers import parse_number_column


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["1,200", "3,5"], [1.2, 3.5]),
        (["0,000", "30,000"], [0, 30]),
        (["1.200", "1.350", "7"], [1.2, 1.35, 7]),
        (["1,200", "1,350.5", "697"], [1200, 1350.5, 697]),
        (["1,200", "1,350,000"], [1200, 1350000]),
        (["1.200", "1.350,5", "2,5"], [1200, 1350.5, 2.5]),
        (["1\N{NO-BREAK SPACE}200,5", "1'350", "\N{MINUS SIGN}2"], [1200.5, 1350, -2]),
        (["", "n/a", "inf", "nan", "1_0", "1,2,3", " 4 "], [None] * 6 + [4]),
    ],
)
def test_one_cell_shows_what_the_marks_of_the_others_mean(cells, numbers):
    assert parse_number_column(cells) == numbers


@pytest.mark.parametrize(
    "cells",
    [["1,200", "1,350"], ["1,200", "697"], ["1,200", "3.5"], ["1.200", "3,5"], ["1,200.5", "3,5"]],
)
def test_a_mark_that_could_be_either_is_refused(cells):
    with pytest.raises(InputError, match="thousands or decimals"):
        parse_number_column(cells)
