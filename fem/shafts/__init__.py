"""Gearboxes: parallel shafts that bend, on bearings, joined by gear stages and couplings.

The shafts run along z. A node's freedoms are x, y, z and the rotations about them.
"""
