"""REXS, the exchange format of gearbox programs: a model into a case, and a case into a model."""
