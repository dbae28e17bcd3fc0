"""Reading and writing models and solutions."""
