"""How a plan runs: batches, workers and executors."""
