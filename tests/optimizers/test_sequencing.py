from itertools import permutations
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sawtwin import api


def peak(rows):
    columns = [[position for position, entry in enumerate(column) if entry] for column in zip(*rows, strict=True)]
    return max(sum(min(used) <= position <= max(used) for used in columns if used) for position in range(len(rows)))


@settings(max_examples=100)
@given(st.lists(st.lists(st.sampled_from([0, 0, 1]), min_size=8, max_size=8), min_size=1, max_size=6))
def test_the_peak_is_the_least_over_all_orders(matrix):
    found = api.sequence(matrix)
    assert sorted(found.order) == list(range(len(matrix)))
    assert found.optimal
    assert found.peak == peak([matrix[row] for row in found.order]) == min(map(peak, permutations(matrix)))


@pytest.mark.parametrize("text", ["3 3\n1 1 0\n0 0 1\n1 0 0\n", "\ufeff1;1;0\r\n0;0;1\r\n\r\n1;0;0"])
def test_the_command_reads_a_matrix_with_or_without_its_header(sawtwin, text):
    Path("matrix.txt").write_bytes(text.encode())
    found = sawtwin("sequence", "matrix.txt", "--json").json
    assert (found["peak"], found["optimal"], len(found["order"])) == (2, True, 3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("2 3\n1 0 1\n", "announces 2"),
        ("2 3\n1 0 1\n1 0\n", "line 3 has 2"),
        ("1 3\n1 x 1", '"x"'),
        ("1 3\n1 5 1", "5 is not"),
    ],
)
def test_a_damaged_matrix_is_explained(sawtwin, text, words):
    Path("matrix.txt").write_text(text)
    outcome = sawtwin("sequence", "matrix.txt")
    assert outcome.status == 2
    assert words in outcome.err
