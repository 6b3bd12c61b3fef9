"""A rotary harrow and its tines."""
