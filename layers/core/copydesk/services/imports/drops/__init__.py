"""What is copied into the drop bucket, from its notification to its result object."""
