"""Sampling distributions built on leverage scores, and the two ways to draw from one.

Every distribution takes scores that sum to the rank and returns probabilities that sum to 1.
"""

import numpy as np

from cssbench.linalg.basics import Array, Indices, Rng


def normalised(weights: Array) -> Array:
    """Probabilities in proportion to the weights; uniform if they are all zero."""
    total = weights.sum()
    return weights / total if total > 0 else np.full(len(weights), 1 / len(weights))


def mixture(scores: Array, weight: float) -> Array:
    """``weight`` times the leverage distribution, and the rest uniform (Ma, Mahoney and Yu 2014)."""
    return weight * normalised(scores) + (1 - weight) / len(scores)


def optimized(scores: Array, gamma: float) -> Array:
    """Minimise q(s) subject to c(s) ≤ γ, by bisection (Yang et al. 2015, Section 4.2).

    The solution is s_i = max(s*_i/γ, √s*_i/t), with the t that makes it sum to k. The paper's upper
    bracket divides by zero at γ = 1; here it follows from max(a, b) ≤ a + b.
    """
    k, roots = scores.sum(), np.sqrt(scores)
    if gamma == 1 or k == 0:
        return normalised(scores)
    least = scores / gamma
    low = roots.sum() / k
    high = low / (1 - 1 / gamma)
    while high - low > 1e-13 * high:
        t = (low + high) / 2
        low, high = (low, t) if np.maximum(least, roots / t).sum() <= k else (t, high)
    return normalised(np.maximum(least, roots / high))


def draw(p: Array, size: int, rng: Rng) -> Indices:
    """``size`` independent draws, with replacement, in proportion to p."""
    cumulative = np.cumsum(p)
    return np.searchsorted(cumulative / cumulative[-1], rng.random(size), side="right")


def sample_exactly(p: Array, c: int, rng: Rng) -> tuple[Indices, Array]:
    """Exactly(c): c draws with replacement, and their scales 1/√(c p_i)."""
    indices = draw(p, c, rng)
    return indices, 1 / np.sqrt(c * p[indices])


def sample_expected(p: Array, c: int, rng: Rng) -> tuple[Indices, Array]:
    """Expected(c): keep each index with probability π_i = min(1, c p_i), at the scale 1/√π_i."""
    keep = np.minimum(1.0, c * p)
    indices = np.flatnonzero(rng.random(len(p)) < keep)
    return indices, 1 / np.sqrt(keep[indices])


def random_order(p: Array, rng: Rng) -> Indices:
    """The indices of positive probability, in the order of successive draws without replacement."""
    support = np.flatnonzero(p > 0)
    return support[np.argsort(np.log(rng.exponential(size=len(support))) - np.log(p[support]))]
