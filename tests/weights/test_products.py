import numpy as np
import pytest

from arcloom.weights.network import GRID
from arcloom.weights.products import Matrix


@pytest.mark.parametrize("grid", [32, GRID])
@pytest.mark.parametrize(("rows", "inner", "columns"), [(0, 4, 4), (1, 1, 1), (6, 16, 16), (7, 5, 33), (13, 256, 48)])
def test_products_are_exact_whatever_the_shapes(rows, inner, columns, grid):
    random = np.random.default_rng(rows)
    values, weights = (random.integers(-256, 257, shape) for shape in ((rows, inner), (inner, columns)))
    product = Matrix((weights / GRID).astype(np.float32)).times((values / grid).astype(np.float32), grid)
    assert (product * grid * GRID).tolist() == (values @ weights).tolist()
