"""Torsional drivelines: their parts, and their vibration."""
