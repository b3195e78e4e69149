"""The base of every model."""

from pydantic import BaseModel, ConfigDict


class Model(BaseModel):
    """Its validator is built on first use, so that importing the client is quick."""

    model_config = ConfigDict(defer_build=True)
