"""Reading what people write: case files, units and their tables."""
