"""The public data sets, and where they are kept."""
