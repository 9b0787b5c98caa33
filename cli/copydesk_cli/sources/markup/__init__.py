"""The one converter from HTML to the starter config's components, which every reader uses.

`parsing` makes the tree that a browser would. `converter` walks it, and gathers running text in a `flow`. `blocks`,
`figures` and `tables` each know a kind of element, and `holders` keeps as HTML what has no component.
"""
