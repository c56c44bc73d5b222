"""One reader to a file. A new one takes a path and its options, and is listed in ``detection``."""
