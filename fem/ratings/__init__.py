"""Closed-form ratings of gears, as the standards give them."""
