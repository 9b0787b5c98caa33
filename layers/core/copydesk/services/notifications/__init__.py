"""Recording publication events and sending webhooks."""
