"""The operator's claims held against the replay. `line.reconcile_line` is the way in."""
