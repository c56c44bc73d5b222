"""Least squares on a sample or a sketch of the rows."""
