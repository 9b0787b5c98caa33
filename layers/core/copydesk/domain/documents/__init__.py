"""Documents: their heads and bodies, and how they are edited, published and read."""
