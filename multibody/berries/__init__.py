"""Berries and their harvest, after Gambella and Paschino, Int. J. Mechanics and Control 11(2), 2010."""
