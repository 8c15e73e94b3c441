"""Warnings about values that were damaged before they reached us."""

import pytest

from tests.order_logs import told


@pytest.mark.parametrize(
    ("times", "far"),
    [
        ("2024-03-04 1900-01-01 2024-03-05 9999-12-31 2024-03-09", "1900-01-01"),
        ("2024-03-04 2042-03-05 2024-03-06", "2042-03-05"),
        ("2024-03-04 1970-01-01", "1970-01-01"),
        ("1 2 5 7 99999", "99999"),
        ("2020-01-01 2021-01-01 2023-01-01", None),
        ("2024-03-04 2024-03-05 2024-03-06 2024-09-01", None),
        ("0 1 2 4 8 16 32 64 128 256 512 1024 2048", None),
    ],
)
def test_a_time_far_from_the_others(times, far):
    notices = told("time,item\n" + "".join(f"{time},a\n" for time in times.split()))
    assert f"'{far}' is far from the other times" in notices if far else "warning" not in notices


@pytest.mark.parametrize(
    ("name", "doubt"),
    [
        ("4,71022E+12", "rounded"),
        ("1-Mar", "turned into a date"),
        ("#N/A", "an error of a spreadsheet"),
        *((name, "a total") for name in ("Grand Total", "Summe:", "Итого", "cog Total")),
        *((name, None) for name in ("Total Recall", "4E12", "Sum 41", "#8 screw")),
    ],
)
def test_a_damaged_name(name, doubt):
    notices = told(f"t;item\n0;cog\n1;pin\n2;{name}")
    assert doubt in notices.split("warning: row 4")[1] if doubt else "warning" not in notices
