"""Design studies: one case, run or optimised over many values of its keys."""
