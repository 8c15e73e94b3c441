"""Order logs, tariffs, weights and schedules, as people keep them in tables."""
