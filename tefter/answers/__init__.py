"""The questions that `Ledger` answers, each as a function over a view of the ledger."""
