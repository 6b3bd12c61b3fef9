"""A convex body pressed between rigid plates."""
