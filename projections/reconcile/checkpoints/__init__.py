"""A reconciliation's state near a month's end, so that the next month's need not start over."""
