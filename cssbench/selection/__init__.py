"""Choosing the columns of a user's matrix: ``select`` and its result."""

from cssbench.selection.choosing import select
from cssbench.selection.result import Selection

__all__ = ["Selection", "select"]
