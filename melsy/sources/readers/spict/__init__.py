"""SPiCT's input: its observations, their weights, its priors and its advice year."""
