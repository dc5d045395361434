"""The page that `tefter serve` opens: a second face on the public API, beside the commands."""
