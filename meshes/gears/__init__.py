"""The exact shapes of gears, and their meshes."""
