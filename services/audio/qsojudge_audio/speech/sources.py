"""A model's files, in a folder or on the Hugging Face hub. Its small files show whether the large ones are worth fetching."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from huggingface_hub import file_exists, hf_hub_download
from huggingface_hub.errors import HfHubHTTPError, RemoteEntryNotFoundError
from huggingface_hub.utils.tqdm import disable_progress_bars
from tokenizers import Tokenizer

from qsojudge_audio.speech import ModelUnavailable

CONVERTED, TOKENIZER = "model.bin", "tokenizer.json"
_WHOLE, _INDEX = "model.safetensors", "model.safetensors.index.json"
_END_OF_TEXT_IF_MULTILINGUAL = 50257


@dataclass(frozen=True)
class Source:
    name: str

    @property
    def folder(self) -> Path | None:
        return local if (local := Path(self.name).expanduser()).is_dir() else None

    def has(self, file: str) -> bool:
        try:
            return (self.folder / file).is_file() if self.folder else file_exists(self.name, file)
        except HfHubHTTPError as error:
            if error.response.status_code == 404:  # a mirror's, which does not say what it lacks
                return False
            raise

    def path(self, file: str) -> Path:
        """Fetches it if need be."""
        if not sys.stderr.isatty():
            disable_progress_bars()
        try:
            if (found := self.folder / file if self.folder else Path(hf_hub_download(self.name, file))).is_file():
                return found
        except RemoteEntryNotFoundError:
            pass
        raise ValueError(f"it has no {file}")

    def json(self, file: str) -> Any:
        return json.loads(self.path(file).read_bytes())


@contextmanager
def explaining_failures(model: str) -> Iterator[None]:
    try:
        yield
    except ModelUnavailable:
        raise
    except Exception as error:  # the hub's client and the readers of three formats each have their own
        cause = str(error) if type(error) is ValueError else f"{type(error).__name__}: {error}"
        raise ModelUnavailable(f"the speech model {model} cannot be loaded: {cause.strip()[:300]}") from error


def examined(model: str) -> list[str]:
    """The names of its large files, none of which has been fetched."""
    source = Source(model)
    with explaining_failures(model):
        config = source.json("config.json")
        if config.get("model_type", "whisper") != "whisper":
            raise ValueError(f"it is a {config['model_type']} model, and not a Whisper")
        if (
            Tokenizer.from_file(str(source.path(TOKENIZER))).token_to_id("<|endoftext|>")
            != _END_OF_TEXT_IF_MULTILINGUAL
        ):
            raise ValueError("it is no multilingual Whisper")
        if source.has(CONVERTED):
            return [CONVERTED, "vocabulary.json" if source.has("vocabulary.json") else "vocabulary.txt"]
        if source.has(_WHOLE):
            return [_WHOLE]
        if source.has(_INDEX):
            return sorted({Path(each).name for each in source.json(_INDEX)["weight_map"].values()})
        raise ValueError("its weights are neither safetensors nor CTranslate2's")
