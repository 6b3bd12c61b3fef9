"""Tooth contact in three dimensions."""
