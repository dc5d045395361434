"""What a reconciliation comes to, in a few lines that every report and document shares."""
