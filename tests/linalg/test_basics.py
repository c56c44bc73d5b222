import numpy as np
import pandas as pd
import pytest

from cssbench.linalg.basics import distinct


@pytest.mark.parametrize("count", [0, 5, 63, 64, 1000])
def test_distinct_keeps_the_order_of_first_appearance(count):
    indices = np.random.default_rng(count).integers(0, count // 2 + 1, count, dtype=np.int32)
    found = distinct(indices)
    assert found.dtype == np.intp
    assert found.tolist() == pd.unique(indices).tolist()
