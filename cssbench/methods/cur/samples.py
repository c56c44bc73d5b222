"""Drawing columns of a matrix by their scores, and making good a rank that the draw has lost."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import scipy.linalg as la

from cssbench.linalg.basics import Array, Indices, Rng
from cssbench.linalg.sampling import mixture, sample_exactly, sample_expected
from cssbench.methods.cur.scores import NEGLIGIBLE, Scored

Sampling: TypeAlias = Literal["exactly", "expected"]


@dataclass(frozen=True)
class Sample:
    """Distinct columns in ascending order: their indices, their scales and their unscaled values."""

    indices: Indices
    scales: Array
    values: Array

    @property
    def scaled(self) -> Array:
        return self.values * self.scales


@dataclass(frozen=True)
class Sampler:
    """Algorithms C.1 and C.2 of Luan, Pan and Svadlenka, with probabilities of at least β times the scores'."""

    k: int
    sampling: Sampling
    beta: float
    keep_rank: bool
    rng: Rng

    def draw(self, read: Callable[[Indices], Array], scored: Scored, size: int) -> Sample:
        """An index drawn t times counts √t-fold, which is the same thing."""
        p = mixture(scored.scores, self.beta)
        for _ in range(200):  # Expected(l) is empty with probability at most 1/e
            drawn, scales = (sample_exactly if self.sampling == "exactly" else sample_expected)(p, size, self.rng)
            if len(drawn):
                break
        indices, first, counts = np.unique(drawn, return_index=True, return_counts=True)
        sample = Sample(indices, scales[first] * np.sqrt(counts), read(indices))
        return self._completed(sample, read, scored, np.minimum(1, size * p)) if self.keep_rank else sample

    def _completed(self, sample: Sample, read: Callable[[Indices], Array], scored: Scored, chances: Array) -> Sample:
        """The sample, and further columns if they raise its rank."""
        found = rank(sample.scaled)
        if scored.basis is not None:
            more = np.setdiff1d(_carriers(scored.basis, sample.indices, found), sample.indices)
        elif len(sample.indices) == found < self.k:  # all are independent, so any others may add to them
            more = deepcopy(self.rng).choice(len(chances), self.k, replace=False)  # later draws stay as they are
            more = more[~np.isin(more, sample.indices)][: self.k - found]
        else:
            return sample
        if not len(more):
            return sample
        indices, scales = np.r_[sample.indices, more], np.r_[sample.scales, 1 / np.sqrt(chances[more])]
        order = np.argsort(indices)
        larger = Sample(indices[order], scales[order], np.hstack([sample.values, read(more)])[:, order])
        return larger if rank(larger.scaled) > found else sample


def _carriers(V: Array, chosen: Indices, found: int) -> Indices:
    """By pivoting, a row of V for each direction beyond the ``found`` that the chosen rows show best."""
    if found >= V.shape[1]:
        return chosen[:0]
    missing = np.linalg.eigh(V[chosen].T @ V[chosen])[1][:, : V.shape[1] - found]
    return la.qr((V @ missing).T, mode="r", pivoting=True)[1][: missing.shape[1]]


def rank(X: Array) -> int:
    """The number of directions that a nucleus would keep."""
    sigma = la.svdvals(X)
    return int(np.sum(sigma > NEGLIGIBLE * sigma[0]))
