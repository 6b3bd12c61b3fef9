"""Constants of nature."""

GRAVITY = 9.80665  # m/s²
