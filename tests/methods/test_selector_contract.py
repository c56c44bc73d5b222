"""What every registered selector must do with awkward input."""

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
import textbook as tb

import cssbench
from cssbench import Evaluator, InputError, RankWarning, check_selector, select, selector

METHODS = [entry.name for entry in selector]
SIZED = [entry.name for entry in selector if "c" in entry.options]
FORMS = [np.asarray, sp.csr_array]


@pytest.fixture
def register():
    before = dict(selector.entries)
    yield selector
    selector.entries.clear()
    selector.entries.update(before)


@pytest.mark.parametrize("method", METHODS)
def test_conformance(method, tmp_path):
    check_selector(method)

    def run(A, k=3):
        return select(A, k, method, rng=0)

    A = tb.gaussian(9, 12)
    expected, names = list(run(A).indices), list("abcdefghijkl")
    np.save(tmp_path / "A.npy", A)
    assert list(run(np.load(tmp_path / "A.npy", mmap_mode="r")).indices) == expected
    assert list(run(A > 0).indices) == list(run((A > 0).astype(float)).indices)
    assert run(pd.DataFrame(A, columns=names)).names == [names[j] for j in expected]
    for k in 0, 13, 2.5:
        with pytest.raises(InputError, match=r"^k "):
            run(A, k)
    for form in FORMS:
        with pytest.raises(InputError, match="complex"):
            run(form(A + 1j))
        for value in np.nan, np.inf:
            B = A.copy()
            B[2, 5] = B[4, 1] = value
            with pytest.raises(InputError, match=r"row 2, column 5.*missing="):
                run(form(B))


def overwrites(A, k):
    A[:] = 0
    return np.arange(k)


def unseeded(A, k):
    return np.random.permutation(A.shape[1])[:k]  # noqa: NPY002


def depends_on_scale(A: cssbench.Matrix, k):
    return np.arange(k) + (A.scale > 1)


@pytest.mark.parametrize(
    ("function", "complaint"),
    [(overwrites, "read-only"), (unseeded, "global random state"), (depends_on_scale, "ignore the scale")],
)
def test_the_check_fails_a_bad_selector(register, function, complaint):
    register("bad")(function)
    with pytest.raises(AssertionError, match=complaint):
        check_selector("bad")


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("method", METHODS)
def test_keep_is_selection_from_the_residual(method, form):
    A = tb.graded(12, 16, 3)
    J = select(form(A), 5, method, keep=[9, 2], rng=0).indices
    assert list(J[:2]) == [9, 2]
    assert len(set(J)) == 5
    E = tb.residual(A, [9, 2])
    E[:, [9, 2]] = 0
    if method not in ("uniform", "mixed"):  # these may draw a kept column, which is then replaced
        assert set(J[2:]) == set(select(E, 3, method, rng=0).indices)
    assert list(select(form(A), 2, method, keep=[9, 2], rng=0).indices) == [9, 2]


@pytest.mark.filterwarnings("ignore::cssbench.RankWarning")
@pytest.mark.parametrize("method", METHODS)
def test_keep_may_leave_nothing_but_rounding(method):
    for noise in np.r_[0, np.logspace(-15.5, -13, 8)]:
        A = tb.gaussian(20, 2) @ tb.gaussian(2, 14, 1) + noise * tb.gaussian(20, 14, 2)
        found = select(A, 4, method, keep=[0, 1], rng=0)
        assert len(set(found.indices)) == 4
        assert found.relative_error < 1e-12


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("keep", [[], [6]])
@pytest.mark.parametrize("method", METHODS)
def test_target_error(method, keep, form):
    A = tb.graded(8, 10, 4)
    found = select(form(A), method=method, target_error=0.02, keep=keep, rng=0)
    assert len(found.indices) == found.k < 8
    assert list(found.indices[: len(keep)]) == keep
    assert tb.error(A, found.indices) <= 0.02 * np.linalg.norm(A)
    if not selector[method].is_random:
        assert select(A, found.k - 1, method, keep=keep).relative_error > 0.02
    assert select(form(np.repeat(A[:, :3], 3, axis=1)), method=method, target_error=0, keep=keep, rng=0).k == 3


@pytest.mark.filterwarnings("ignore::cssbench.RankWarning")
@pytest.mark.parametrize("keep", [[], [6]])
@pytest.mark.parametrize("rank", [0, 2, 15])
@pytest.mark.parametrize("method", SIZED)
def test_sample_size(method, rank, keep):
    A = tb.gaussian(15, rank) @ tb.gaussian(rank, 40, 1)
    dense, sparse = (select(form(A), 4, method, c=9, keep=keep, rng=0).indices for form in FORMS)
    most = {"two-stage": 4, "adaptive": 18 + len(keep)}.get(method, 9 + len(keep))
    for J in dense, sparse:
        assert list(J[: len(keep)]) == keep
        assert 1 <= len(set(J)) == len(J) <= most
    assert rank < 15 or list(dense) == list(sparse)


@pytest.mark.parametrize("method", sorted(set(METHODS) - set(SIZED)))
def test_a_sample_size_is_refused_where_it_means_nothing(method):
    with pytest.raises(InputError, match="option 'c'"):
        select(np.eye(4), 2, method, c=3)


@pytest.mark.parametrize(
    "arguments",
    [{}, {"k": 2, "target_error": 0.1}, {"target_error": 1}, {"k": 1, "keep": [0, 1]}, {"k": 1, "keep": ["x"]}],
)
def test_contradictory_arguments_are_refused(arguments):
    with pytest.raises(InputError):
        select(np.eye(4), **arguments)


def test_the_rank_warning_points_at_the_caller():
    with pytest.warns(RankWarning, match="rank 1") as caught:
        select(np.ones((4, 4)), 2)
    assert caught[0].filename == __file__


def test_a_residual_with_a_repeated_singular_value_gives_one_answer():
    A = np.kron(np.eye(30), np.ones((8, 9)))
    assert len({tuple(select(A, 6, "qdeim", keep=[0]).indices) for _ in range(4)}) == 1


@pytest.mark.parametrize("sparse", [False, True])
def test_arguments_and_global_random_state_are_left_alone(sparse):
    A = tb.gaussian(30, 6)
    if sparse:  # unsorted and with duplicates, which SciPy likes to mend in place
        A = sp.csc_array((A.ravel(), np.random.default_rng(0).integers(30, size=180), 30 * np.arange(7)), (30, 6))
    y, J = np.arange(30.0), np.array([4, 1, 4])

    def state():
        arrays = [A.data, A.indices, y, J] if sparse else [A, y, J]
        return [array.tobytes() for array in arrays], str(np.random.get_state())  # noqa: NPY002

    before = state()
    for method in METHODS:
        select(A, 3, method, keep=J)
    for method in "leverage", "uniform", "srht", "sparse-embedding", "exact", "normal-equations":
        cssbench.lstsq(A, y, method=method)
    for entry in cssbench.generator:
        cssbench.generate(entry.name, n=10)
    cssbench.cur(A, 2, scores="approximate")
    Evaluator(A).error(J, "spectral")
    Evaluator(A).coefficients(J)
    assert state() == before


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("options", [{}, {"method": "leverage", "k": 1, "random_state": 0}])
def test_scikit_learn_estimator(options, monkeypatch):
    with monkeypatch.context() as importing:
        importing.setenv("SCIPY_ARRAY_API", "1")  # scikit-learn 1.6 insists, once anndata brings array-api-compat
        checks = pytest.importorskip("sklearn.utils.estimator_checks")
    checks.check_estimator(cssbench.ColumnSubsetSelector(**options))
    A = np.diag([1.0, 3.0, 2.0, 4.0])
    np.testing.assert_array_equal(cssbench.ColumnSubsetSelector(2).fit_transform(A), A[:, [1, 3]])
