"""The one time stepper and steady-state solver, for any linear system with gear meshes."""
