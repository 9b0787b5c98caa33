"""Reading, listing, changing and scheduling documents."""
