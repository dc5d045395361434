"""The terms as code: facts go in, outcomes come out. No files, no clock."""
