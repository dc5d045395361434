"""Set-up, checks, fault trials and the benchmark. None of it is installed."""
