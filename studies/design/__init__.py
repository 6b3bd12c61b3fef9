"""Design sweeps: one case, run for many values of its keys."""
