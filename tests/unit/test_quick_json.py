"""The quick writer gives the same values as the plain one."""

import json

from hypothesis import example, given
from hypothesis import strategies as st

from copydesk.domain.json_values import dump_json
from copydesk.domain.quick_json import quick_json

SCALARS = st.none() | st.booleans() | st.integers() | st.text() | st.floats(allow_nan=False, allow_infinity=False)


@given(st.recursive(SCALARS, lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner), max_leaves=8))
@example({"cut \ud83d": ["\udc00", 1e-7, 1e22, 1.0, -0.0, 10**40]})
def test_it_reads_back_as_the_same_value(value):
    assert dump_json(json.loads(quick_json(value))) == dump_json(value)
