"""The table's stream for in-process tests, worked out from what changed in the table."""

from support.in_process import invoke


class Stream:
    def __init__(self, world):
        self._world = world
        self._seen = {}

    def read(self):
        """A record for each followed item that differs from the last read. Several writes between reads show as one."""
        before, self._seen = self._seen, self._world.items()
        keys = (key for key in before | self._seen if key[1] in {"head", "job", "media"})
        return [record(before.get(key), self._seen.get(key)) for key in keys if before.get(key) != self._seen.get(key)]

    def notify(self):
        records = self.read()
        invoke("notifier", {"Records": records})
        return records


def record(old, new):
    item = new or old
    images = {name: image for name, image in (("OldImage", old), ("NewImage", new)) if image}
    return {
        "eventName": "MODIFY" if old and new else "INSERT" if new else "REMOVE",
        "eventSource": "aws:dynamodb",
        "dynamodb": {"Keys": {"pk": item["pk"], "sk": item["sk"]}, **images},
    }
