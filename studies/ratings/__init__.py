"""The standards' ratings of a pair, beside the model's figures."""
