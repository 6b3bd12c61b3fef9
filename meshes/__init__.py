"""Spur gear geometry and its finite-element meshes. Lengths are in metres, angles in radians.

Impossible input raises `ValueError`, whose message starts with the argument at fault. A mesh that
cannot be made raises `RuntimeError`.
"""

from meshes.faults import Crack, Runout
from meshes.gear import Gear, Rack
from meshes.gear_mesh import mesh_gear
from meshes.modifications import MeasuredProfile, RootRelief, TipRelief
from meshes.pair import GearPair
from meshes.triangle_mesh import TriangleMesh

__all__ = [
    "Crack",
    "Gear",
    "GearPair",
    "MeasuredProfile",
    "Rack",
    "RootRelief",
    "Runout",
    "TipRelief",
    "TriangleMesh",
    "mesh_gear",
]
