"""From a config to stored trials: config → plan → batches → workers → store."""
