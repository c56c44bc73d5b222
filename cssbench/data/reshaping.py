"""What may happen to a table once it is read and has no gaps: transposing, then centring or standardizing."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from cssbench.data.scaling import fit_scaling
from cssbench.data.table import Table, counted, dimensions, require_dense


def reshaped(table: Table, transpose: bool, center: bool, standardize: bool) -> Table:
    table = _transposed(table) if transpose else table
    return _centered(table, standardize) if center or standardize else table


def _transposed(table: Table) -> Table:
    A = table.values.T
    A = sparse.csc_array(A) if sparse.issparse(A) else A
    return Table(A, table.row_names, table.names, (*table.notes, f"transposed the matrix to {dimensions(A.shape)}"))


def _centered(table: Table, standardize: bool) -> Table:
    require_dense(table.values.shape, itemsize=8)
    A, scaling, notes = table.values, fit_scaling(table.values, standardize), list(table.notes)
    if not isinstance(A, np.ndarray):
        A = A.toarray()
        notes.append(f"centring made the sparse matrix dense ({8 * A.size / 1e6:,.1f} MB)")
    zeros = f"; {counted(count, 'constant column')} became zero" if (count := int(scaling.constant.sum())) else ""
    notes.append(f"centred each column and scaled it to variance 1{zeros}" if standardize else "centred each column")
    return replace(table, values=scaling.apply(A), notes=tuple(notes))
