"""Whisper's decoder. Unlike CTranslate2's, it weighs many ways to go on in one pass."""

import struct
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import ml_dtypes
import numpy as np
from numpy.typing import NDArray

from qsojudge_audio.speech.layers import Floats, Memory, hearing, reading

Tokens = tuple[int, ...]
_TYPES = (np.float32, np.int8, np.int16, np.int32, np.float16, ml_dtypes.bfloat16)


def _stored(path: Path) -> dict[str, NDArray[Any]]:
    """The variables of a CTranslate2 model, as its `ModelSpec` writes them."""
    with path.open("rb") as file:

        def number(form: str) -> int:
            return int(struct.unpack(form, file.read(struct.calcsize(form)))[0])

        def text() -> str:
            return file.read(number("H"))[:-1].decode()

        _version, _kind, _revision, found = number("I"), text(), number("I"), {}
        for _ in range(number("I")):
            name, shape = text(), [number("I") for _ in range(number("B"))]
            kind, size = _TYPES[number("B")], number("I")
            found[name] = np.frombuffer(file.read(size), kind).reshape(shape)
        aliases = [(text(), text()) for _ in range(number("I"))]
        return found | {alias: found[name] for alias, name in aliases}


class Decoder:
    def __init__(self, model: Path) -> None:
        stored = {name[8:]: value for name, value in _stored(model).items() if name.startswith("decoder/")}

        def weight(name: str, rows: Sequence[int] | slice = slice(None)) -> Floats:
            scale = stored.get(f"{name}_scale")
            found = stored[name][rows].astype(np.float32)
            return found if scale is None else np.asarray(found / scale.reshape(-1, 1)[rows], np.float32)

        heads = int(stored["num_heads"])
        layers = [f"layer_{at}" for at in range(sum(name.endswith("ffn/linear_0/bias") for name in stored))]
        self.sound, self._read = hearing(weight, heads, layers), reading(weight, heads, layers)
        self._weight, self._places = weight, weight("position_encodings/encodings")
        self.nothing_read = [np.zeros((heads, 0, self._places.shape[1] // heads), np.float32)] * (2 * len(layers))

    def embedded(self, tokens: Sequence[int]) -> Floats:
        """Its product with a state is the token's logit."""
        return self._weight("embeddings/weight", list(tokens))

    def read(self, texts: list[Tokens], hidden: Floats, earlier: Memory, sound: Memory) -> tuple[Floats, Memory]:
        """The states of the texts' last tokens."""
        state = self.embedded([each[-1] for each in texts]) + self._places[[len(each) - 1 for each in texts]]
        states, *memory = self._read(state, hidden, *earlier, *sound)
        return states, memory


class Tree:
    """The texts that have been read on one sound. A beginning that they share is read once."""

    def __init__(self, decoder: Decoder, sound: Memory) -> None:
        self._decoder, self._sound, self._memory = decoder, sound, decoder.nothing_read
        self._paths: dict[Tokens, list[int]] = {}
        """The places in the memory of each text's tokens."""

    def __len__(self) -> int:
        return len(self._paths)

    def read(self, texts: Iterable[Tokens]) -> tuple[list[Tokens], Floats]:
        """The texts and their beginnings that are new, and the state after each."""
        unread = set(texts) - self._paths.keys()
        new = sorted({each[: at + 1] for each in unread for at in range(len(each))} - self._paths.keys())
        if not new:
            return [], self._decoder.embedded([])
        hidden = np.full((len(new), len(self) + len(new)), -np.inf, np.float32)
        for row, each in zip(hidden, new, strict=True):
            self._paths[each] = [*self._paths.get(each[:-1], ()), len(self)]
            row[self._paths[each]] = 0
        states, self._memory = self._decoder.read(new, hidden, self._memory, self._sound)
        return new, states
