"""The slave for any model with interchangeable blocks. A pattern is a solution of one block."""
