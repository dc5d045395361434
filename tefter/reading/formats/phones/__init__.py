"""The logs that apps export from a phone, each restated as the entries of a `PhoneLog`."""
