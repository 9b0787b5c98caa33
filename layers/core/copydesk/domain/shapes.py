"""The base of every request model, the field types that they share, and how their errors read."""

from collections.abc import Callable
from typing import Annotated, Any, ClassVar, Self, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, ValidationError, WithJsonSchema
from pydantic.alias_generators import to_camel
from pydantic_core import ErrorDetails

from copydesk.domain import limits
from copydesk.domain.errors import Invalid, Malformed, shorten
from copydesk.domain.instants import Instant, parse_instant
from copydesk.domain.json_values import Json

T = TypeVar("T")

_MOST_CAUSES = 20
# Pydantic describes all faults or none, at about a kilobyte each.
_MOST_DESCRIBED = 100_000
_TYPE_NAMES = {
    "string_type": "string",
    "int_type": "integer",
    "int_parsing": "integer",
    "float_type": "number",
    "bool_type": "boolean",
    "bool_parsing": "boolean",
    "list_type": "array",
    "dict_type": "object",
    "model_type": "object",
    "model_attributes_type": "object",
}


class Shape(BaseModel):
    """JSON from outside: camelCase keys, no coercion, and no unknown keys, since a mistyped one would go unheeded."""

    # Built on first use, so that a cold start pays only for the route that it serves.
    model_config = ConfigDict(alias_generator=to_camel, strict=True, extra="forbid", frozen=True, defer_build=True)
    # For a request whose parts fail one by one, so that broken text in one part mustn't refuse the whole.
    CHECKS_ITS_OWN_TEXT: ClassVar[bool] = False
    # If set, a body that declares another Content-Type is refused.
    MEDIA_TYPE: ClassVar[str | None] = None

    @classmethod
    def parse(cls, value: Json, root: str = "body") -> Self:
        try:
            return cls.model_validate(value)
        except ValidationError as error:
            if error.error_count() > _MOST_DESCRIBED:
                raise Malformed({root: f"Has {error.error_count()} faults, which are too many to name"}) from None
            problems = error.errors(include_url=False, include_input=False)[:_MOST_CAUSES]
            raise Malformed(cls.causes(problems, root)) from None

    @classmethod
    def causes(cls, problems: list[ErrorDetails], root: str) -> dict[str, str]:
        causes = {}
        for problem in problems:
            path = [shorten(str(part)) for part in problem["loc"]]
            causes[".".join(path) or root] = _cause(problem)
            if problem["type"] == "union_tag_invalid":
                # Beside Livingdocs' message, which clients may compare.
                tag = problem["ctx"]["discriminator"].strip("'")
                causes[".".join(path if path[-1:] == [tag] else [*path, tag])] = _unknown_tag(problem["ctx"])
        return causes


class QueryShape(Shape):
    """A query string: every value comes as text, and unknown parameters are ignored."""

    model_config = ConfigDict(strict=False, extra="ignore")


def _cause(problem: ErrorDetails) -> str:
    match problem["type"]:
        case "missing":
            return f"Missing required property: {problem['loc'][-1]}"
        case "extra_forbidden":
            return "Additional properties not allowed"
        case "union_tag_invalid" | "union_tag_not_found":
            tag = problem["ctx"]["discriminator"].strip("'")
            return f'value of tag "{tag}" must be in oneOf'
        case "value_error":
            return str(problem["ctx"]["error"])
        case kind if kind in _TYPE_NAMES:
            return f"Invalid type: expected {_TYPE_NAMES[kind]}"
    return problem["msg"]


def _unknown_tag(context: dict[str, Any]) -> str:
    from difflib import get_close_matches

    given, known = shorten(context["tag"]), context["expected_tags"].replace("'", "").split(", ")
    guess = "".join(f' Did you mean "{likely}"?' for likely in get_close_matches(given, known, n=1))
    return f'"{given}" does not exist.{guess} Use one of: {", ".join(known)}'


def as_validator(check: Callable[[Any], T]) -> Callable[[Any], T]:
    """Lets pydantic run one of the domain's checks."""

    def validate(value: Any) -> T:
        try:
            return check(value)
        except Invalid as error:
            raise ValueError(str(error)) from None

    return validate


def check_name(text: str, most_bytes: int) -> str:
    if not text.strip():
        raise Invalid("Must not be blank")
    try:
        size = len(text.encode())
    except UnicodeEncodeError:
        raise Invalid("Holds half of a surrogate pair, which is not valid Unicode") from None
    if size > most_bytes:
        raise Invalid(f"Longer than {most_bytes} bytes")
    return text


def integer_as_digits(value: Json) -> Json:
    return str(value) if type(value) is int else value


def _name(most_bytes: int) -> AfterValidator:
    return AfterValidator(as_validator(lambda text: check_name(text, most_bytes)))


def _title(text: str) -> str:
    title = text.strip()
    if not title:
        raise ValueError("Must not be blank")
    if len(title) > limits.TITLE_CHARACTERS:
        raise ValueError(f"Longer than {limits.TITLE_CHARACTERS} characters")
    return title


_TEXT_OR_INTEGER = BeforeValidator(integer_as_digits, json_schema_input_type=str | int)

ExternalId = Annotated[str, _name(limits.EXTERNAL_ID_BYTES), _TEXT_OR_INTEGER]
Checksum = Annotated[str, _name(limits.CHECKSUM_BYTES), _TEXT_OR_INTEGER]
SystemName = Annotated[str, _name(limits.SYSTEM_NAME_BYTES)]
RunLabel = Annotated[str, _name(limits.RUN_BYTES), _TEXT_OR_INTEGER]
Title = Annotated[str, AfterValidator(_title)]
Time = Annotated[
    Instant, BeforeValidator(as_validator(parse_instant)), WithJsonSchema({"type": "string", "format": "date-time"})
]
# In a query, a flag with no value is true.
Flag = Annotated[bool, BeforeValidator(lambda value: value == "" or value)]
