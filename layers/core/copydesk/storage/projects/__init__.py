"""The items of projects, configs and tokens."""
