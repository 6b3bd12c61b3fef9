"""A folder for each machine, with its inputs, analyses and figures."""
