"""Tyres: the defects of their layers, and the unbalance that these add up to."""
