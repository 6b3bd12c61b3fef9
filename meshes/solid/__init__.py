"""Solids, made by screwing a plane mesh along z."""
