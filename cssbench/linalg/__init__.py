"""Numerical kernels. They know nothing of methods, configs or results."""
