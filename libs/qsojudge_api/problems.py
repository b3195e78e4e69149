"""A refusal, as an RFC 9457 problem document."""

from pydantic import ConfigDict, Field

from qsojudge_domain.model import Model


class FieldError(Model):
    key: str = Field(examples=["tours[1].length"])
    cause: str = Field(description="In English.", examples=["this key is required"])
    message: str | None = Field(None, description="For a rules file: the cause, in the request's language.")


class Problem(Model):
    """Some problems carry further members, such as a refused log's `problems`."""

    model_config = ConfigDict(extra="allow")

    type: str = "about:blank"
    title: str = Field(examples=["Not Found"])
    status: int = Field(examples=[404])
    code: str = Field(description="Stable; programs may rely on it.", examples=["no_such_contest"])
    detail: str = Field(examples=["There is no contest ural-2027."])
    errors: list[FieldError] | None = None
