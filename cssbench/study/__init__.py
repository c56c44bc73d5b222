"""What to run: a config, its keys and grids, the plan, and what one trial is."""
