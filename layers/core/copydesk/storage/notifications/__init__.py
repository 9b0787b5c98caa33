"""The event log, and what is known of webhook receivers."""
