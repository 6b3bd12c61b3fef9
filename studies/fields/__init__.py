"""Strain fields: their files, pictures and the viewer."""
