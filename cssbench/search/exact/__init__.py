"""The best k columns in the Frobenius norm, with a proof; or a lower bound, when time runs out.

``tree`` splits the sets into branches, without squaring anything. It hands each branch to one of two quick
searches on Gram matrices, ``enumeration`` for few columns and ``omission`` for many. Those only rule out the sets
that lose by more than their rounding. The ``referee`` judges the rest.

For a repeatable answer: if ``takes_a_moment(A.shape, k)``, call ``prove(problem, k, start, steps=MOMENT)``.
"""

from cssbench.search.exact.tree import MOMENT, Proof, closes, prove, takes_a_moment

__all__ = ["MOMENT", "Proof", "closes", "prove", "takes_a_moment"]
