import dataclasses

import pytest

from copydesk.domain.documents.document import Body
from copydesk.domain.quick_replace import replace


def test_it_gives_what_the_standard_library_gives():
    body = Body("Before", {"a": 1})

    assert replace(body, title="After") == dataclasses.replace(body, title="After")
    assert body.title == "Before"


def test_an_unknown_field_is_refused():
    with pytest.raises(TypeError, match="Body has no field tilte"):
        replace(Body(), tilte="After")
