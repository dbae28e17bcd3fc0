"""A solve in words, and its HTML page."""
