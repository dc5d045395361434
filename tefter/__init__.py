"""An event-sourced ledger of mobile subscribers."""
