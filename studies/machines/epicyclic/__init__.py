"""An epicyclic train with losses."""
