"""What a study script gets: results to ask things of, and the models' results as tables and datasets."""
