"""What all searches share: the incumbent and the bound, the deadline, the work clock, and the portfolio."""
