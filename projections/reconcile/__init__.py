"""The operator's claims held against the replay. `verdict.reconcile_line` is the way in."""
