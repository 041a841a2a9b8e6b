from pathlib import Path

import pytest

from sawtwin import api
from sawtwin.scenarios.examples.generators import FAMILIES


@pytest.mark.parametrize("family", FAMILIES)
def test_a_seed_fixes_the_instance_and_its_file_reads_back(sawtwin, family):
    Path("drawn.toml").write_text(sawtwin("generate", family, "--seed", 4).out)
    assert api.load("drawn.toml").parts == api.generate(family, seed=4).parts != api.generate(family, seed=5).parts


def test_lot_sizing_class_eight_is_as_its_paper_describes():
    scenario = api.generate("lot-sizing", 8)
    bar, tables = float(scenario.stock[0].length), scenario.tables
    assert tables.demand.shape == (6, 20)
    assert 50 <= tables.setup_cost.min() <= tables.setup_cost.max() <= 200
    assert all(0.1 * bar <= part.length <= 0.4 * bar for part in scenario.parts)


def test_every_mode_needs_some_part():
    products = api.generate("modes", "k2-m15-i20-large-cost10").products
    assert [sum(bool(mode.parts) for mode in product.modes) for product in products] == [15] * 30
