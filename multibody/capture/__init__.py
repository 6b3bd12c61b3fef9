"""An unbalanced rotor that a weak drive may fail to take through resonance."""
