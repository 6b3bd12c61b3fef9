"""Berries and their harvest."""
