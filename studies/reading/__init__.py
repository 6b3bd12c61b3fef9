"""Reading what people write: numbers, units, tables and the keys of a case file."""
