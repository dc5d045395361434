"""Stage 2: each of the operator's claims, held against one replay."""
