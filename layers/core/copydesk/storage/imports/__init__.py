"""The items, objects and messages of import jobs and drops."""
