"""Metrics of the sampling matrix Ω of ℓ independent draws (Yang, Zhang, Jin and Zhu 2015, Section 6).

Column j of Ω is e_i/√s_i for the j-th draw i, where the scores s sum to k. V₁ holds the top k right
singular vectors, V₂ completes them to a basis, and Ω₁ = V₁ᵀΩ, Ω₂ = V₂ᵀΩ. The metrics are None for
a method that does not draw so.
"""

from dataclasses import dataclass

import numpy as np

from cssbench.linalg.basics import Array, Norm
from cssbench.methods.selectors.sampling import Sample
from cssbench.metrics.columns import Selected, c_s, metric, q_s
from cssbench.metrics.evaluator import error_ratio

#: The δ of Theorem 6 with which the paper proves its Theorem 1.
SHORTFALL = 0.5

#: Ω₁ counts as having full row rank if the eigenvalues of Ω₁Ω₁ᵀ lie within this ratio.
FULL_RANK = 1e-10


@dataclass(frozen=True)
class _Products:
    """V₁, ΩΩ₁ᵀ and Ω₁Ω₁ᵀ for ``size`` draws: all that the theorems need of Ω, in k columns."""

    V: Array
    lifted: Array
    gram: Array
    size: int


def _products(s: Selected) -> _Products | None:
    if not isinstance(s.choice, Sample) or s.choice.probabilities is None:
        return None
    V, draws = s.A.right_basis(s.k), s.choice.draws
    if V.shape[1] < s.k:
        return None
    diagonal = np.bincount(draws, 1 / (s.k * s.choice.probabilities[draws]), len(V))  # of ΩΩᵀ
    lifted = diagonal[:, None] * V
    return _Products(V, lifted, V.T @ lifted, len(draws))


def _pseudoinverse(s: Selected) -> Array | None:
    """ΩΩ₁⁺, if Ω₁ has full row rank."""
    if (omega := _products(s)) is None:
        return None
    values, W = np.linalg.eigh(omega.gram)
    return (omega.lifted @ W / values) @ W.T if values[0] > FULL_RANK * values[-1] else None


def _structural_bound(s: Selected, norm: Norm) -> float | None:
    if (X := _pseudoinverse(s)) is None:
        return None
    excess = np.linalg.norm(s.A.without_top(s.k).dot(X), 2 if norm == "spectral" else "fro")  # ‖Σ₂Ω₂Ω₁⁺‖
    return error_ratio(s.A, float(np.hypot(s.A.best_error(s.k, norm), excess)), s.k, norm)


def _structural_share(s: Selected, norm: Norm) -> float | None:
    """The range of AΩΩ₁⁺ has k dimensions within that of C, so its error is at least the best of rank k."""
    X, bound = _pseudoinverse(s), _structural_bound(s, norm)
    if X is None or bound is None:
        return None
    rank_k = error_ratio(s.A, s.A.without_image(X).norm(norm), s.k, norm)
    return max(s.ratio(norm), rank_k) / bound


@metric("structural_spectral_bound")
def structural_spectral_bound(s: Selected) -> float | None:
    """√(‖Σ₂‖₂² + ‖Σ₂Ω₂Ω₁⁺‖₂²) / ‖A − A_k‖₂: the bound of Yang et al.'s Theorem 3 for this sample."""
    return _structural_bound(s, "spectral")


@metric("structural_frobenius_bound")
def structural_frobenius_bound(s: Selected) -> float | None:
    """The same in the Frobenius norm."""
    return _structural_bound(s, "frobenius")


@metric("structural_spectral_share")
def structural_spectral_share(s: Selected) -> float | None:
    """The share of that spectral bound taken by the worse of P_C A and a rank-k approximation within C: at most 1."""
    return _structural_share(s, "spectral")


@metric("structural_frobenius_share")
def structural_frobenius_share(s: Selected) -> float | None:
    """The same in the Frobenius norm."""
    return _structural_share(s, "frobenius")


@metric("embedding_failure")
def embedding_failure(s: Selected) -> float | None:
    """1 if λ_min(Ω₁Ω₁ᵀ) < ℓ/(2k), and else 0."""
    if (omega := _products(s)) is None:
        return None
    return float(np.linalg.eigvalsh(omega.gram)[0] < (1 - SHORTFALL) * omega.size / s.k)


@metric("embedding_failure_bound")
def embedding_failure_bound(s: Selected) -> float | None:
    """k exp(−ℓ/(8k c(s))), or 1: the bound of Yang et al.'s Theorem 6 on the chance of that."""
    omega, c = _products(s), c_s(s)
    if omega is None or c is None:
        return None
    return min(1.0, s.k * float(np.exp(-(SHORTFALL**2) * omega.size / (2 * s.k * c))))


@metric("cross_term_share")
def cross_term_share(s: Selected) -> float | None:
    """‖Ω₂Ω₁ᵀ‖₂ over the bound of their Theorem 7 as it is printed, with ln(ρ/k) for ρ = n."""
    omega, c, q, n = _products(s), c_s(s), q_s(s), s.A.shape[1]
    if omega is None or c is None or q is None or n == s.k:
        return None
    log = np.log(n / s.k)
    bound = np.sqrt(2 * c * (n + 1 - s.k) * omega.size * log / s.k) + 2 * q * log / 3
    return float(np.linalg.norm(omega.lifted - omega.V @ omega.gram, 2) / bound)
