"""The event store: an `eventsourcing` application on SQLite or PostgreSQL."""
