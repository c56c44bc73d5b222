"""Column subset selection as a scikit-learn feature selector (extra ``sklearn``)."""

from typing import Any, Self

import numpy as np

from cssbench.data.table import Table
from cssbench.errors import InputError, require_extra
from cssbench.inputs import is_a, plain_values
from cssbench.selection import select

require_extra("sklearn", "sklearn", "ColumnSubsetSelector")

from sklearn.base import BaseEstimator  # noqa: E402
from sklearn.feature_selection import SelectorMixin  # noqa: E402
from sklearn.utils.validation import check_is_fitted, check_random_state, validate_data  # noqa: E402


class ColumnSubsetSelector(SelectorMixin, BaseEstimator):
    """Keep the k features from which the others can best be rebuilt linearly. It is unsupervised.

    Parameters
    ----------
    k : int, optional
        How many features to keep; half of them by default.
    method, c, options
        As in ``cssbench.select``; ``options`` is a dict.
    random_state : int, Generator, RandomState or None

    Attributes
    ----------
    indices_ : ndarray
        The kept features, in the order of choice.
    """

    def __init__(
        self,
        k: int | None = None,
        *,
        method: str = "auto",
        c: int | None = None,
        options: dict[str, Any] | None = None,
        random_state: Any = None,
    ) -> None:
        self.k, self.method, self.c, self.options, self.random_state = k, method, c, options, random_state

    def fit(self, X: Any, y: Any = None) -> Self:
        X = validate_data(self, _checked(X), accept_sparse=["csc", "csr"])
        k = max(X.shape[1] // 2, 1) if self.k is None else self.k
        if isinstance(k, int) and k > X.shape[1]:
            raise InputError(f"k = {k} exceeds the {X.shape[1]} feature(s) of X")
        seed = check_random_state(None) if self.random_state is None else self.random_state
        named = Table(X, tuple(self.feature_names_in_) if hasattr(self, "feature_names_in_") else None)
        seed = seed.randint(2**31) if isinstance(seed, np.random.RandomState) else seed
        self.indices_ = select(named, k, self.method, c=self.c, rng=seed, **(self.options or {})).indices
        return self

    def transform(self, X: Any) -> Any:
        return super().transform(_checked(X))

    def _get_support_mask(self) -> np.ndarray:
        check_is_fitted(self)
        return np.isin(np.arange(self.n_features_in_), self.indices_)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags


def _checked(X: Any) -> Any:
    """scikit-learn would drop a mask, and read a polars frame's dates and digits as numbers."""
    if is_a(X, "polars", "DataFrame"):
        plain_values(X.head(0), "X")
    return plain_values(X, "X") if np.ma.isMaskedArray(X) else X
