"""From stored trials to estimates, and from those to figures, tables, verdicts and the report."""
