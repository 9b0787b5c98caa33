"""The items and indexes of documents."""
