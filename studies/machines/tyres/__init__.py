"""Tyres with defects."""
