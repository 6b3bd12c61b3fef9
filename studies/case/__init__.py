"""A case: found, checked, and run. It knows its tables by the registry alone."""

from studies.case.case import Analysis, Case

__all__ = ["Analysis", "Case"]
