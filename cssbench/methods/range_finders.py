"""Range finders: an orthonormal Q with A ≈ QQᵀA, from the product of A and a multiplier.

The multiplier has k + ``oversample`` columns, which may be fewer than k.
"""

from cssbench.errors import InputError
from cssbench.linalg.basics import Array, Rng
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.sketches import range_basis, sparse_embedding, structured_multiplier
from cssbench.registry import Count, Registry, Whole

range_finder = Registry("range finder", fixed=2)


@range_finder(citation="Halko, Martinsson and Tropp 2011")
def gaussian(A: Matrix, k: int, rng: Rng, oversample: int = 0, power: Whole = 0) -> Array:
    """A Gaussian multiplier."""
    return range_basis(A, rng.standard_normal((A.shape[1], _width(k, oversample))), power)


@range_finder(citation="a stand-in for Class 5 of Luan, Pan and Svadlenka 2019")
def structured(A: Matrix, k: int, rng: Rng, oversample: int = 0, power: Whole = 0) -> Array:
    """A sparse Hadamard-like multiplier plus two inverse bidiagonal matrices."""
    return range_basis(A, structured_multiplier(A.shape[1], min(_width(k, oversample), A.shape[1]), rng), power)


@range_finder
def sparse_sign(A: Matrix, k: int, rng: Rng, oversample: int = 0, power: Whole = 0, nonzeros: Count = 8) -> Array:
    """A multiplier with so many random signs in each column, at random places."""
    return range_basis(A, sparse_embedding(A.shape[1], _width(k, oversample), rng, nonzeros).toarray(), power)


@range_finder
def svd(A: Matrix, k: int) -> Array:
    """The k leading left singular vectors, which are the best possible."""
    return range_basis(A, A.top(k)[1])


def _width(k: int, oversample: int) -> int:
    if k + oversample < 1:
        raise InputError(f"oversample = {oversample} leaves no column at k = {k}")
    return k + oversample
