"""The two-stage algorithm: sample, rescale, call any selector (Boutsidis, Mahoney and Drineas 2009)."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy.linalg.lapack import dpotrf

from cssbench.errors import InputError
from cssbench.linalg.basics import Array, Indices, Norm, Rng
from cssbench.linalg.matrix import Matrix
from cssbench.linalg.qr import pivoted_columns
from cssbench.linalg.sampling import normalised, sample_expected
from cssbench.linalg.screening import least_error
from cssbench.methods.selectors.base import Choice, SelectorName, choose, selector
from cssbench.methods.selectors.pivoting import pivoted_qr
from cssbench.methods.selectors.rrqr import high_rrqr, low_rrqr, qrxp
from cssbench.registry import Count

#: A sample that does not span V_k is drawn again, at most this often for each repeat.
ATTEMPTS = 200

#: The deterministic methods of the paper's Table 3.
RIVALS = {"pivoted-qr": pivoted_qr, "qrxp": qrxp, "high-rrqr": high_rrqr, "low-rrqr": low_rrqr}

Scale: TypeAlias = Literal["reciprocal", "printed"]


class Sample(NamedTuple):
    """The first stage's S₁ and D₁, its c, and whether it took more than one draw to span V_k."""

    columns: Indices
    scales: Array
    c: int
    redrawn: bool


@dataclass(frozen=True, kw_only=True)
class TwoStageChoice(Choice):
    """The columns, and the sample that they were picked from."""

    sample: Sample


@selector(
    citation="Boutsidis, Mahoney and Drineas 2009",
    guarantee="Frobenius ≤ O(k√log k) with probability 0.8",
    always_k=True,
)
def two_stage(
    A: Matrix,
    k: int,
    rng: Rng,
    c: Count | None = None,
    second: SelectorName = "strong-rrqr",
    probabilities: Literal["residual", "leverage"] = "residual",
    repeats: Count = 1,
    norm: Norm = "frobenius",
    scale: Scale = "reciprocal",
    sweep: tuple[Count, ...] | None = None,
) -> Choice:
    """Sample about c columns of V_kᵀ, and let ``second`` pick k of them; keep the best of ``repeats``.

    The probabilities are the leverage scores (the paper's equation 5), or their mean with the
    squared column norms of A − A_k (equation 4). Where c is so near k that no sample spans V_k,
    the pivots of V_kᵀ join every sample.

    The scale ``printed`` is the misprint √min(1, c pᵢ) of the paper's box. ``sweep`` takes the place
    of ``c`` and ``second``: it keeps the best over these values of c and the paper's four second stages.
    """
    if sweep and c is not None:
        raise InputError("two-stage takes c or sweep, not both")
    sizes = sweep or [c or int(4 * k * np.log(k + 1)) + 10]
    if min(sizes) < k:
        raise InputError(f"c = {min(sizes)} is too small: two-stage picks its k = {k} columns from about c")
    V, p = A.right_basis(k), normalised(A.leverage(k))
    if probabilities == "residual" and (rest := A.without_top(k).norms2).any():
        p = (p + normalised(rest)) / 2

    def run(size: int, stage: str, p: Array, note: str = "") -> list[Choice]:
        return [
            TwoStageChoice(sample.columns[_second_stage(W, stage, rng)], note, sample=sample)
            for sample, W in islice(_spanning_samples(V, p, size, scale, rng, ATTEMPTS * repeats), repeats)
        ]

    def run_with_pivots(size: int, stage: str) -> list[Choice]:
        forced = p.copy()
        forced[pivoted_columns(np.ascontiguousarray(V.T), k)] = 1.0
        note = f"no sample of about {size} columns had rank k, so Q-DEIM's were always included"
        return run(size, stage, forced, note)

    pairs = [(size, stage) for size in sizes for stage in (RIVALS if sweep else [second])]
    found = [choice for pair in pairs for choice in run(*pair, p) or run_with_pivots(*pair)]
    return found[least_error(A, [choice.indices for choice in found], norm)]


def _spanning_samples(
    V: Array, p: Array, c: int, scale: Scale, rng: Rng, attempts: int
) -> Iterator[tuple[Sample, Array]]:
    """Those of the samples that span V_k, each with its rescaled part of V_kᵀ."""
    floor, redrawn = 1e-12 * np.eye(V.shape[1]), False  # the expectation of WWᵀ is the identity
    for _ in range(attempts):
        J, scales = sample_expected(p, c, rng)
        if spans := len(J) >= V.shape[1]:
            scales = 1 / scales if scale == "printed" else scales
            W = np.multiply(V[J].T, scales, order="C")
            if spans := not dpotrf(W @ W.T - floor, clean=False)[1]:
                yield Sample(J, scales, c, redrawn), W
        redrawn = not spans


def _second_stage(W: Array, name: str, rng: Rng) -> Indices:
    """W has full rank, so a rank-revealing QR needs none of the repairs that ``choose`` makes."""
    if name in RIVALS:
        return RIVALS[name](Matrix(W), len(W))
    return choose(Matrix(W), len(W), selector[name], rng, {}).indices
