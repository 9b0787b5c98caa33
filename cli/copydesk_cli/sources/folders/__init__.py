"""Folders of Markdown and HTML files, as static site generators keep them.

`listing` finds the files and follows links between them, and `generators` adds what the site's own config says. `files`
makes the articles, with `front_matter`, `markdown` and `web_pages`.
"""
