"""What a document holds: components, directives, markup, metadata and references."""
