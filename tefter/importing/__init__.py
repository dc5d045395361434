"""Taking files into a ledger: read and check everything, then append what is new."""
