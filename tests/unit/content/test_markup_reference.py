import re
from pathlib import Path

from copydesk.domain.content.markup import TagPolicy, sanitize

PAGE = Path(__file__).parents[3] / "docs/reference/markup.md"


def test_the_references_examples_are_true():
    examples = re.findall(r"^\| `(.+?)` \| (?:`(.+)`|The same.*) \|$", PAGE.read_text(), re.MULTILINE)
    assert len(examples) == 9
    assert [sanitize(sent, TagPolicy()) for sent, _ in examples] == [stored or sent for sent, stored in examples]
