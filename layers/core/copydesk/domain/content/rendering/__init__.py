"""A document's content as HTML, made from the templates of the config's components."""
