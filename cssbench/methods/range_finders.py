"""Range finders: an orthonormal Q with A ≈ QQᵀA, from the product of A and a random multiplier."""

from cssbench.linalg.basics import Array, Rng
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.sketches import range_basis, structured_multiplier
from cssbench.registry import Registry, Whole

range_finder = Registry("range finder", fixed=2)


@range_finder(citation="Halko, Martinsson and Tropp 2011")
def gaussian(A: Matrix, k: int, rng: Rng, oversample: Whole = 0, power: Whole = 0) -> Array:
    """A Gaussian multiplier."""
    return range_basis(A, rng.standard_normal((A.shape[1], k + oversample)), power)


@range_finder(citation="a stand-in for Class 5 of Luan, Pan and Svadlenka 2019")
def structured(A: Matrix, k: int, rng: Rng, oversample: Whole = 0, power: Whole = 0) -> Array:
    """A sparse Hadamard-like multiplier plus two inverse bidiagonal matrices."""
    return range_basis(A, structured_multiplier(A.shape[1], min(k + oversample, A.shape[1]), rng), power)
