"""Column subset selection as a scikit-learn feature selector (extra ``sklearn``)."""

from typing import Any, Self

import numpy as np

from cssbench.data.table import Table
from cssbench.errors import InputError, require_extra
from cssbench.inputs import column_names, is_a, plain_values
from cssbench.linalg.checks import as_float
from cssbench.selection import select

require_extra("sklearn", "sklearn", "ColumnSubsetSelector")

from sklearn.base import BaseEstimator  # noqa: E402
from sklearn.feature_selection import SelectorMixin  # noqa: E402
from sklearn.utils.validation import check_is_fitted, check_random_state, validate_data  # noqa: E402


class ColumnSubsetSelector(SelectorMixin, BaseEstimator):
    """Keep the k features from which the others can best be rebuilt linearly.

    Parameters
    ----------
    k : int, optional
        How many features to keep; half of them by default.
    method, c, options
        As in ``cssbench.select``; ``options`` is a dict.
    random_state : int, Generator, RandomState or None
    keep, exclude : columns
        Features that must be kept, and that may not be, by name or position.
    supervised : bool
        Choose the features that best rebuild y, which is otherwise ignored.
    center, standardize, ridge
        As in ``cssbench.select``. They bear on the choice and on `rebuild`; ``transform`` changes no value.

    Attributes
    ----------
    indices_ : ndarray
        The kept features, in the order of choice.
    panel_ : Panel
    """

    # An instance that an earlier release pickled lacks these.
    keep = exclude = None
    supervised = center = standardize = False
    ridge: float | str = 0

    def __init__(
        self,
        k: int | None = None,
        *,
        method: str = "auto",
        c: int | None = None,
        options: dict[str, Any] | None = None,
        random_state: Any = None,
        keep: Any = None,
        exclude: Any = None,
        supervised: bool = False,
        center: bool = False,
        standardize: bool = False,
        ridge: float | str = 0,
    ) -> None:
        self.k, self.method, self.c, self.options, self.random_state = k, method, c, options, random_state
        self.keep, self.exclude, self.supervised = keep, exclude, supervised
        self.center, self.standardize, self.ridge = center, standardize, ridge

    def fit(self, X: Any, y: Any = None) -> Self:
        X = validate_data(self, _checked(X), accept_sparse=["csc", "csr"])
        k = max(X.shape[1] // 2, 1) if self.k is None else self.k
        if isinstance(k, int) and k > X.shape[1]:
            raise InputError(f"k = {k} exceeds the {X.shape[1]} feature(s) of X")
        seed = check_random_state(None) if self.random_state is None else self.random_state
        named = Table(X, tuple(self.feature_names_in_) if hasattr(self, "feature_names_in_") else None)
        seed = seed.randint(2**31) if isinstance(seed, np.random.RandomState) else seed
        if self.supervised and y is None:
            raise InputError("with supervised=True this requires y to be passed, but the target y is None")
        given = {"keep": self.keep, "exclude": self.exclude, "target": y if self.supervised else None}
        given |= {name: getattr(self, name) or None for name in ("center", "standardize", "ridge")}
        options = {name: value for name, value in given.items() if value is not None} | (self.options or {})
        found = select(named, k, self.method, c=self.c, rng=seed, **options)
        self.indices_, self.panel_ = found.indices, found.panel
        return self

    def transform(self, X: Any) -> Any:
        return super().transform(_checked(X))

    def rebuild(self, X: Any) -> np.ndarray:
        """All features, or y if it is supervised, from what ``transform`` gives. ``inverse_transform`` puts zeros."""
        check_is_fitted(self, "panel_")
        if column_names(X) is None or self.panel_.chosen.names is None:
            X = as_float(X, "X")
            if X.shape[1] == len(self.indices_):  # transform keeps the features' own order, not that of choice
                X = X[:, np.argsort(np.argsort(self.indices_))]
        return self.panel_.rebuild(X)

    def _get_support_mask(self) -> np.ndarray:
        check_is_fitted(self)
        return np.isin(np.arange(self.n_features_in_), self.indices_)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.target_tags.required = self.supervised
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags


def _checked(X: Any) -> Any:
    """scikit-learn would drop a mask, and read a polars frame's dates and digits as numbers."""
    if is_a(X, "polars", "DataFrame"):
        plain_values(X.head(0), "X")
    return plain_values(X, "X") if np.ma.isMaskedArray(X) else X
