"""One module for each table of a case file that asks for an analysis."""
