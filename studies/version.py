"""Versions of the program, and of the format of its case files and results."""

VERSION = "0.1.0"
FORMAT = 1
