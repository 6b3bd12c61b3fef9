"""The choice of a motor and a reducer."""
