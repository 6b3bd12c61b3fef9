"""Gear pairs: their drawings, and their contact under load."""
