"""One solve: reduce, analyse, search, report."""
