"""Looking after import jobs through the API: listing, cancelling and undoing them."""
