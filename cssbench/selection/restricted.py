"""The searches under a user's rules, or for a target. The kept columns are projected out first."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from cssbench.errors import InputError, RankWarning, warn_caller
from cssbench.linalg.basics import Indices
from cssbench.linalg.matrix import Matrix, Residual
from cssbench.linalg.projection import column_basis
from cssbench.methods.selectors import Choice, selector
from cssbench.methods.selectors.auto import best_among
from cssbench.methods.selectors.greedy import is_spectral
from cssbench.methods.selectors.optimal import optimal_among
from cssbench.search import limited
from cssbench.search.data import Data
from cssbench.search.frobenius import greedy_columns, swap_columns
from cssbench.search.listing import best_of_all
from cssbench.selection.rules import Rules

#: What each search can honour, beyond ``keep``.
HONOURS = {
    **dict.fromkeys(("auto", "greedy", "swap"), ("exclude", "target", "costs", "quotas", "groups")),
    "optimal": ("exclude", "target"),
}


def require_honoured(method: str, options: Mapping[str, Any], asked: list[str]) -> None:
    if refused := [name for name in asked if name not in HONOURS.get(method, ())]:
        raise InputError(f"the method {method} cannot honour {' or '.join(refused)}; auto, greedy and swap can")
    if asked and is_spectral(options.get("norm", "frobenius")):
        raise InputError(f"the spectral search cannot honour {' or '.join(asked)}; auto can in the Frobenius norm")


def choose_under(A: Matrix, B: Matrix, k: int | None, method: str, options: Mapping[str, Any], rules: Rules) -> Choice:
    """The kept columns, and those that rebuild B best beside them."""
    kept = np.array(rules.kept, dtype=np.intp)
    if len(kept):
        Q = column_basis(A, kept)
        rest = Residual(A, Q)
        A, B = rest, rest if B is A else Residual(B, Q)
    if rules.is_limited:
        found = _limited(A, B, k, method, options, rules)
    else:
        assert k is not None
        found = _counted(A, B, k - len(kept), method, options, rules.columns)
    return replace(found, indices=np.concatenate([kept, found.indices]))


def _counted(A: Matrix, B: Matrix, k: int, method: str, options: Mapping[str, Any], free: Indices) -> Choice:
    """Exactly k of the free columns. Where no more of them help, zero columns come last."""
    found = _search(A, B, k, method, selector[method].defaults | dict(options), free) if k else Choice(free[:0])
    if (useful := len(found.indices)) == k:
        return found
    warn_caller(RankWarning(f"only {useful} of the {k} free columns help, as the others depend on them"))
    others = np.setdiff1d(free, found.indices)
    others = others[np.argsort(A.origin.norms2[others] == 0, kind="stable")]
    return replace(found, indices=np.concatenate([found.indices, others[: k - useful]]))


def _search(A: Matrix, B: Matrix, k: int, method: str, options: Mapping[str, Any], free: Indices) -> Choice:
    match method:
        case "greedy":
            return Choice(greedy_columns(Data(A, B, free), k))
        case "swap":
            return Choice(swap_columns(Data(A, B, free), k, options["sweeps"]))
        case "optimal":
            return optimal_among(A, k, options["budget"], B, free)
        case _:
            return best_among(A, k, options["effort"], B, free)


def _limited(A: Matrix, B: Matrix, k: int | None, method: str, options: Mapping[str, Any], rules: Rules) -> Choice:
    limits, columns = rules.limits(k), np.sort(rules.columns)
    if not limits.have_room(columns[:0]).any():
        return Choice(columns[:0])
    data = Data(A, B, columns)
    members = [np.searchsorted(columns, own) for own in rules.members]
    task = limited.Limited(data, members, limits, None if rules.costs is None else rules.of_units(rules.costs))
    if method == "auto" and (units := best_of_all(task, data)) is not None:
        chosen = task.candidates(units)
        return Choice(columns[chosen], "the best of all sets that meet the limits", None, np.sqrt(data.error2(chosen)))
    if method == "greedy":
        return Choice(columns[task.candidates(limited.greedy(task))])
    rounds = limited.rounds_for(options.get("effort", 1)) if method == "auto" else 0
    return Choice(
        columns[task.candidates(limited.search(task, rounds))], "chose a search under the limits" * bool(rounds)
    )
