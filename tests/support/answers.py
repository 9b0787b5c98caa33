"""What the API answered, in a form that can be kept and compared."""

from support.files import Files, sha


def answer(project, address):
    response = Files(project).call("GET", address)
    return response.json() if "json" in response.headers["content-type"] else sha(response.content)


def only_what_was(old, new):
    """A later release may add fields."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {name: only_what_was(old[name], new[name]) for name in old.keys() & new.keys()}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(only_what_was, old, new))
    return new
