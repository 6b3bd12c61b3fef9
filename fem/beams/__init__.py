"""Timoshenko beams and the frames made of them."""
