"""Frames of beams."""
