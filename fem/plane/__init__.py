"""Plane linear elasticity and frictional contact, with no knowledge of gears."""
