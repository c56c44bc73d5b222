"""Footnote 3 of Paul et al.: a dual set prefers a column that no round has selected."""

import os

import numpy as np
import pytest
import textbook as tb

from cssbench import Evaluator, generate, load, select
from cssbench.data import members
from cssbench.linalg import barrier

A, K = generate("t1", m=40, n=300, rng=0), 3


def admissible_at_first(E, r):
    """The columns that the first step of the Frobenius dual set may take, at which M = 0 and L = −√(rk)."""
    scores, rest, gap = tb.leverage(E, K), np.sum((E - tb.truncated(E, K)) ** 2, axis=0), np.sqrt(r * K) - 1
    lower = scores / gap**2 / (K / gap - K / (gap + 1)) - scores / gap
    return np.flatnonzero(rest / rest.sum() * (1 - np.sqrt(K / r)) <= lower)


def test_a_round_opens_with_the_longest_admissible_column_that_is_new():
    shared, passed_over = Evaluator(A), 0
    for done in range(1, 6):
        J, longer = (select(shared, K, "ADP-Nopt", c=8, rounds=t, rng=0).indices for t in (done, done + 1))
        E = A - tb.truncated(A - tb.residual(A, J), done * K)
        by_length = sorted(admissible_at_first(E, 7), key=lambda j: -np.sum(E[:, j] ** 2))
        assert longer[len(J)] == next(j for j in by_length if j not in J)
        passed_over += by_length[0] in J
    assert passed_over


@pytest.mark.parametrize("chosen", [range(0, 300, 2), range(300)], ids=["half", "all"])
def test_the_dual_set_keeps_its_guarantee_whatever_was_chosen(chosen):
    V, rest = tb.right_vectors(A, K), np.sum((A - tb.truncated(A, K)) ** 2, axis=0)
    s = barrier.sparsify(V, 12, barrier.frobenius_upper(rest, K, 12), "norm", np.sum(A**2, axis=0), chosen)[1]
    assert np.linalg.eigvalsh(V.T @ (s[:, None] * V))[0] >= (1 - np.sqrt(K / 12)) ** 2
    assert s @ rest <= rest.sum()


def test_the_two_rules_do_not_share_their_rounds():
    shared = Evaluator(A)
    options = {"k": K, "method": "ADP-Nopt", "c": 8, "rounds": 5, "rng": 0}
    found = {avoid: list(select(shared, avoid=avoid, **options).indices) for avoid in ("this-round", "all-rounds")}
    assert found["all-rounds"] == list(select(A, **options).indices)
    assert len(found["this-round"]) < len(found["all-rounds"])


@pytest.mark.skipif(not os.environ.get("CSSBENCH_DATA"), reason="needs the TechTC sets in CSSBENCH_DATA")
def test_five_rounds_take_48_of_50_columns_on_techtc():
    sets = (load(member.path, **member.options).values for member in members("techtc100"))
    assert np.mean([len(select(X, 5, "ADP-Nopt", c=10, rounds=5, rng=0).indices) for X in sets]) >= 48
