"""Choosing a motor and a reducer, after Giberti, Cinquemani and Legnani (Mechanical Engineering, InTech, 2012)."""
