"""A wing section with active damping."""
