"""Epicyclic trains with losses."""
