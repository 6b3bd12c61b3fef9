"""Active flutter suppression, after Borello, Villero and Dalla Vedova, Int. J. Mechanics and Control 11(2), 2010."""
