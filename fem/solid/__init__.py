"""Elasticity of a plane section that is screwed along z."""
