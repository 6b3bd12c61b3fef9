"""A rotary harrow: the paths of its tines, and the loads on its gears."""
