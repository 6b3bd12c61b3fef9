"""Torsional vibration of any graph of inertias, shafts and gear meshes."""
