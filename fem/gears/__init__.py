"""Spur gears under load: tooth contact, root strain and strain fields."""
