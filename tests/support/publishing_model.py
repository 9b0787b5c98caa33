"""What the manual says about publishing, with none of the product's code. Times are hours, and a text is a word."""

from dataclasses import dataclass, field

NEVER = 10**6


class Refused(Exception):
    pass


def require(condition):
    if not condition:
        raise Refused


@dataclass
class Article:
    now: int = 0
    checksum: str = "1"
    draft: dict = field(default_factory=lambda: {"title": "first", "text": "first"})
    public: dict | None = None
    embargo_ends: int | None = None
    goes_up: int | None = None
    comes_down: int | None = None
    # Whether it has ever been public or taken back.
    has_a_past: bool = False
    # Who had the last word on each matter: "editor" or "source".
    said_by: dict = field(default_factory=dict)

    def is_embargoed(self, hour):
        return self.embargo_ends is not None and hour < self.embargo_ends

    def editor_decided(self, *matters):
        return any(self.said_by.get(matter) == "editor" for matter in matters)

    @property
    def has_manual_changes(self):
        return self.editor_decided("title", "text", "down", "goes_up", "comes_down")

    def set(self, who, matter, value):
        if who == "source" or getattr(self, matter) != value:
            self.said_by[matter] = who
        setattr(self, matter, value)

    def go_up(self):
        require(not self.is_embargoed(self.now))
        self.public, self.has_a_past = dict(self.draft), True
        self.goes_up = self.embargo_ends = None
        self.said_by |= {"down": None, "goes_up": None, "embargo_ends": None}

    def take_back(self):
        self.public = self.goes_up = self.comes_down = None
        self.has_a_past = True
        self.said_by["comes_down"] = None

    def embargo(self, who, ends):
        require(self.public is None and (self.goes_up is None or ends <= max(self.goes_up, self.now)))
        self.set(who, "embargo_ends", ends)

    def schedule(self, who, hour):
        require(not self.is_embargoed(max(hour, self.now)))
        self.set(who, "goes_up", hour)

    def editor_writes(self, part, word):
        if self.draft[part] != word:
            self.draft[part], self.said_by[part] = word, "editor"

    def editor_unpublishes(self):
        if self.public:
            self.take_back()
            self.said_by["down"] = "editor"
        elif self.goes_up is None:
            self.set("editor", "comes_down", None)

    def source_retracts(self, careful):
        if not (careful and self.editor_decided("title", "text")):
            self.take_back()

    def source_sends(self, checksum, parts, *, publish, careful, embargo, start, end):
        if careful and self.has_manual_changes:
            return
        if checksum != self.checksum:
            self.checksum = checksum
            self.draft |= parts
            self.said_by |= dict.fromkeys(parts, "source")
        elif (
            not publish
            or self.has_a_past
            or self.has_manual_changes
            or self.goes_up is not None
            or self.is_embargoed(self.now)
        ):
            return
        if embargo is not None:
            self._source_embargoes(embargo, brings_schedule=publish and start is not None)
        if publish:
            self._source_publishes(start, end)

    def _source_embargoes(self, ends, brings_schedule):
        is_editors = self.editor_decided("embargo_ends") and self.is_embargoed(self.now)
        if is_editors and ends <= self.embargo_ends:
            return
        if ends <= self.now:
            self.set("source", "embargo_ends", None)
            return
        if self.goes_up is not None and (
            brings_schedule or (self.goes_up < ends and not self.editor_decided("goes_up"))
        ):
            self.set("source", "goes_up", None)
        self.embargo("editor" if is_editors else "source", ends)

    def _source_publishes(self, start, end):
        is_over = end is not None and end <= self.now
        if is_over:
            self.take_back()
        elif end is not None:
            self.set("source", "comes_down", end)
        if start is not None and start > self.now:
            self.schedule("source", start)
        elif not is_over and not self.is_embargoed(self.now):
            self.set("source" if self.comes_down is None else None, "comes_down", self.comes_down)
            self.go_up()

    def fire(self):
        up, down = (NEVER if hour is None else hour for hour in (self.goes_up, self.comes_down))
        if up <= min(down, self.now):
            # A time in public that is already over doesn't begin.
            if down == up or down < self.now or self.is_embargoed(self.now):
                self.goes_up = None
            else:
                self.go_up()
            self.fire()
        elif down <= self.now:
            if self.editor_decided("comes_down"):
                self.said_by["down"] = "editor"
            self.public = self.comes_down = self.said_by["comes_down"] = None
            self.has_a_past = True
            self.fire()
