"""What each chosen column is worth, and which others could take its place."""

import numpy as np

from cssbench.linalg.basics import Array, Indices, column_norms2, orthogonal_part, r_factor
from cssbench.linalg.projection import orthonormal_basis
from cssbench.metrics.evaluator import Evaluator
from cssbench.search.data import Data
from cssbench.search.groups import GroupTableau


def adds(evaluator: Evaluator, J: Indices) -> Array:
    """The share that would be lost without each one of the columns, with the others in place."""
    A, B, C = evaluator.matrix, evaluator.target, evaluator.matrix.columns(J)
    Q = orthonormal_basis(C, A.cutoff)
    R, W = Q.T @ C, r_factor(B.tdot(Q)).T  # the columns and the target inside their span
    lost = [
        column_norms2(orthogonal_part(orthonormal_basis(np.delete(R, i, 1), A.cutoff), W)).sum() for i in range(len(J))
    ]
    return np.array(lost) / (B.total or 1.0)


def substitutes(evaluator: Evaluator, J: Indices, allowed: Indices, count: int = 3) -> list[list[tuple[int, float]]]:
    """For each chosen column, the allowed ones that lose least in its place, with the share that they lose."""
    columns = np.union1d(J, allowed)
    tableau = GroupTableau(Data(evaluator.matrix, evaluator.target, columns), list(np.arange(len(columns))[:, None]))
    tableau.reset(np.searchsorted(columns, J))
    losses = -tableau.exchange_gains() / (evaluator.target.total or 1.0)
    losses[:, tableau.chosen] = np.inf
    nearest = np.argsort(losses, axis=1, kind="stable")[:, : min(count, len(columns) - len(J))]
    return [[(int(columns[j]), float(losses[i, j])) for j in row] for i, row in enumerate(nearest)]
