"""Generators of test matrices."""

from cssbench.matrices import integral, statistical, structured  # noqa: F401  (they register themselves)
from cssbench.matrices.base import generate, generator

__all__ = ["generate", "generator"]
