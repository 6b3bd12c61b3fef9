"""Gearboxes: shafts, bearings and stages together."""
