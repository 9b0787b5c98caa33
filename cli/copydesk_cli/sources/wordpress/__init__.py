"""WordPress exports (WXR).

`export_file` cuts the XML into items. A first pass over them fills the `site`, since a post may use what comes later
in the file. In the second, `posts` makes the articles, once `blocks` and `shortcodes` have made plain HTML of them.
"""
