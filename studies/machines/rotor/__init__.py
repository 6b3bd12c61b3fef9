"""An unbalanced rotor on a weak drive."""
