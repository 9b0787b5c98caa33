"""Publication events and webhooks."""
