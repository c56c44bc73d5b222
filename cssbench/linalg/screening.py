"""The best of many sets of columns, without measuring those that cannot win."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg.blas import dtrsm
from scipy.linalg.lapack import dpotrf

from cssbench.linalg.basics import EPS, TIE, Indices, Norm, column_norms2
from cssbench.linalg.matrix import GRAM_LIMIT, Matrix
from cssbench.linalg.projection import projection_error

#: Errors this close, relatively, are tied. The spectral norm comes from an iteration, and has fewer digits.
TIES = {"frobenius": TIE, "spectral": 2e-9}


def least_error(A: Matrix, sets: Sequence[Indices], norm: Norm) -> int:
    """The position of the first set of least error."""
    firsts: dict[bytes, int] = {}
    for i, J in enumerate(sets):
        firsts.setdefault(np.sort(J).tobytes(), i)
    if len(firsts) == 1:
        return 0
    floors = {i: frobenius_floor(A, sets[i]) if norm == "frobenius" else 0.0 for i in firsts.values()}
    errors = np.full(len(sets), np.inf)
    for i in sorted(floors, key=floors.__getitem__):
        if floors[i] > (1 + 1e-7) * errors.min():  # beyond a tie and the accuracy of an error
            break
        errors[i] = projection_error(A, sets[i], norm)
    return int(np.argmax(errors <= (1 + TIES[norm]) * errors.min()))


def frobenius_floor(A: Matrix, J: Indices) -> float:
    """A lower bound on ‖A − P_C A‖_F, from the Gram matrix however ill-conditioned; 0 if there is no cheap one.

    A column's squared residual is a Schur complement of the Gram matrix. That can only fall when
    the diagonal is lowered, so lowering it by more than all rounding errors gives a bound.
    """
    m, n = A.shape
    if A.is_sparse or A.origin is not A or n > GRAM_LIMIT or not len(J):
        return 0.0
    shift = (len(J) + 1) * (m + len(J) + 4) * EPS
    rows = A.cosines[J]
    L, failed = dpotrf(rows[:, J] - shift * np.eye(len(J)), lower=True, clean=False)
    if failed:
        return 0.0
    captured = column_norms2(dtrsm(1.0, L, rows.T, side=1, lower=True, trans_a=1, overwrite_b=True).T)
    return float(np.sqrt(A.norms2 @ np.maximum(1 - shift - captured, 0.0)))
