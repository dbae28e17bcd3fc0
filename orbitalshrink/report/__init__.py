"""The HTML page of a solve."""
