"""Graded meshes of plane outlines, with no knowledge of gears."""
