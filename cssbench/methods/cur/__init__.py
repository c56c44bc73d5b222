"""CUR decompositions: ``decompose`` is the algorithm, ``scores`` and ``samples`` are its steps."""

from cssbench.methods.cur.decompose import CUR, cur, decomposition

__all__ = ["CUR", "cur", "decomposition"]
