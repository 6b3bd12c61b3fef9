"""Rolling bearings: the load on each element, their stiffness, and their life."""
