"""The algorithms, a folder or a file to a task: selectors, CUR, range finders and least squares."""
