"""How people write times, figures, phone numbers and the names of services."""
