"""When, and for which brands, a component is shown."""

from copydesk.domain.errors import Invalid, within
from copydesk.domain.instants import Instant, parse_instant
from copydesk.domain.json_values import Json, JsonObject, expect, expect_keys


def check_date_time(value: Json) -> JsonObject | None:
    window = {}
    for bound, moment in expect_keys(value, optional=("gte", "lt")).items():
        with within(bound):
            window[bound] = parse_instant(moment)
    if "gte" in window and "lt" in window and window["gte"] >= window["lt"]:
        raise Invalid('"gte" must be before "lt"')
    return window or None


def check_conditions(value: Json) -> JsonObject:
    conditions = expect_keys(value, optional=("dateTime", "brands"))
    if "brands" in conditions:
        with within("brands"):
            for brand in expect(conditions["brands"], list):
                expect(brand, str)
    with within("dateTime"):
        window = check_date_time(conditions.pop("dateTime", {}))
    return {"dateTime": window, **conditions} if window else conditions


def is_shown(component: JsonObject, moment: Instant, brand: str | None) -> bool:
    conditions = component.get("conditions")
    if not conditions:
        return True
    window, brands = conditions.get("dateTime", {}), conditions.get("brands")
    in_window = window.get("gte", moment) <= moment and ("lt" not in window or moment < window["lt"])
    return in_window and (brand is None or not brands or brand in brands)
