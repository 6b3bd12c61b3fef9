"""Spur gear geometry and its finite-element meshes. Lengths are in metres, angles in radians.

Impossible input raises `ValueError`, whose message starts with the argument at fault. A mesh that
cannot be made raises `RuntimeError`.
"""

from meshes.gear import Gear, Rack, TipRelief
from meshes.gear_mesh import mesh_gear
from meshes.pair import GearPair
from meshes.triangle_mesh import TriangleMesh

__all__ = ["Gear", "GearPair", "Rack", "TipRelief", "TriangleMesh", "mesh_gear"]
