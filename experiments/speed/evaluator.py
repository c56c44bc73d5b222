"""The tuned evaluator against the textbook line, on one thread."""

import numpy as np
from harness import finish, seconds, target
from scipy.stats import gmean
from threadpoolctl import threadpool_limits

import cssbench

SIZES = [150, 200, 250, 300, 400, 500, 600, 700, 800, 900, 1000]
METHODS = ["leverage", "uniform", "sqrt-leverage"]


def textbook(A, J):
    C = A[:, J]
    return np.linalg.norm(A - C @ (np.linalg.pinv(C) @ A), 2)


def distributions(Vt, k):
    scores = np.sum(Vt[:k] ** 2, axis=0)
    return [weights / weights.sum() for weights in (scores, np.ones(len(scores)), np.sqrt(scores))]


def single_evaluations():
    """Both get the same ℓ draws, repeats included. The evaluator's one factorization is counted in the next test."""
    times = {method: [] for method in METHODS}
    rng, worst = np.random.default_rng(0), 0.0
    for name in ("ga", "t3", "t1"):
        A = cssbench.generate(name, m=1000, n=1000, rng=0)
        evaluator = cssbench.Evaluator(A)
        for method, p in zip(METHODS, distributions(np.linalg.svd(A)[2], 10), strict=True):
            for size in (150, 500, 1000):
                J = rng.choice(1000, size, p=p)
                worst = max(worst, abs(evaluator.error(J, "spectral") / textbook(A, np.unique(J)) - 1))
                ours = seconds(lambda: evaluator.error(J, "spectral"), 5)
                times[method].append((seconds(lambda: textbook(A, J), 2), ours))
    gains = {method: np.divide(*np.transpose(pairs)) for method, pairs in times.items()}
    for method, ratios in gains.items():
        print(f"       {method} samples: {gmean(ratios):.0f} times ({min(ratios):.0f} to {max(ratios):.0f})")
    target("largest relative difference", worst, at_most=1e-8)
    target("one evaluation, times faster (geometric mean)", gmean(np.ravel(list(gains.values()))), at_least=100)
    target("the same on sqL samples alone", gmean(gains["sqrt-leverage"]), at_least=100)
    target("the same, as a ratio of total times", np.divide(*np.sum(times["sqrt-leverage"], axis=0)), at_least=100)


def whole_trial():
    """One matrix and the 99 samples of Figure 2, with every factorization. Nested draws are the config's ``nested``."""
    A, rng = cssbench.generate("t3", m=1000, n=1000, rng=0), np.random.default_rng(0)

    def independent():
        evaluator = cssbench.Evaluator(A)
        for k in (10, 20, 40):
            for method in METHODS:
                for size in SIZES:
                    evaluator.ratio(cssbench.select(evaluator, k, method, c=size, rng=rng).indices, k, "spectral")

    def nested():
        evaluator = cssbench.Evaluator(A)
        for k in (10, 20, 40):
            for method in METHODS:
                seed = rng.integers(2**32)
                samples = [cssbench.select(evaluator, k, method, c=size, rng=seed).indices for size in SIZES]
                evaluator.ratios(samples, k, "spectral")

    def theirs():
        _, sigma, Vt = np.linalg.svd(A)
        for k in (10, 20, 40):
            for p in distributions(Vt, k):
                for size in SIZES:
                    textbook(A, rng.choice(1000, size, p=p)) / sigma[k]

    slow = seconds(theirs, 1)
    target("a Figure 2 trial with nested draws, times faster", slow / seconds(nested), at_least=100)
    print(f"       the same with independent draws: {slow / seconds(independent):.0f} times")


def nested_accuracy():
    worst = 0.0
    for name in ("ga", "t3", "t1"):
        evaluator = cssbench.Evaluator(A := cssbench.generate(name, m=1000, n=1000, rng=0))
        for seed, method in enumerate(METHODS):
            samples = [cssbench.select(evaluator, 10, method, c=size, rng=seed).indices for size in SIZES]
            errors = evaluator.errors(samples, "spectral")
            worst = max(worst, *(abs(errors[i] / textbook(A, samples[i]) - 1) for i in (0, 5, 10)))
    target("largest relative difference with nested draws", worst, at_most=1e-8)


with threadpool_limits(1):
    single_evaluations()
    whole_trial()
    nested_accuracy()
finish()
