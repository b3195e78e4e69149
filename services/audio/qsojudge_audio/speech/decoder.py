"""Whisper's decoder in NumPy. Unlike CTranslate2's, it weighs many ways to go on in one pass."""

import struct
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import ml_dtypes
import numpy as np
from numpy.typing import NDArray

from qsojudge_audio.core.levels import Mask

Floats = NDArray[np.float32]
Memory = list[Floats]
"""Each layer's keys and values, by head, place and depth."""
_ROOM = 300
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


class Tree:
    """Of tokens. Each sees only those that lead up to it."""

    def __init__(self, memory: Memory) -> None:
        self.memory = memory
        self._paths: list[list[int]] = []

    @property
    def count(self) -> int:
        return len(self._paths)

    def add(self, after: int, length: int) -> range:
        """After -1 a new text begins."""
        nodes = range(self.count, self.count + length)
        for node in nodes:
            self._paths.append([*(self._paths[after] if after >= 0 else ()), node])
            after = node
        if self.count > self.memory[0].shape[2]:
            self.memory = [np.pad(each, ((0, 0), (0, 0), (0, self.count + _ROOM), (0, 0))) for each in self.memory]
        return nodes

    def seen_by(self, first: int) -> Mask:
        """For each node from this one on."""
        sees = np.zeros((self.count - first, self.count), bool)
        for row, path in zip(sees, self._paths[first:], strict=True):
            row[path] = True
        return sees


class Decoder:
    def __init__(self, model: Path) -> None:
        stored = {name[8:]: value for name, value in _stored(model).items() if name.startswith("decoder/")}
        stored.pop("projection/weight")  # the embeddings again
        self._heads = int(stored["num_heads"])
        self._layers = [f"layer_{at}" for at in range(sum(name.endswith("ffn/linear_0/bias") for name in stored))]
        self._weights = {name: value.astype(np.float32) for name, value in stored.items()}
        for name in self._weights.keys() & {each.removesuffix("_scale") for each in stored if each.endswith("_scale")}:
            self._weights[name] /= self._weights[f"{name}_scale"].reshape(-1, 1)

    def sound(self, encoded: Floats) -> Memory:
        return [self._split(self._linear(encoded, f"{each}/attention/linear_1"), 2) for each in self._layers]

    def tree(self) -> Tree:
        depth = self._weights["embeddings/weight"].shape[1] // self._heads
        return Tree([np.zeros((2, self._heads, _ROOM, depth), np.float32) for _ in self._layers])

    def states(self, tree: Tree, tokens: Sequence[int], sound: Memory) -> Floats:
        """Of the nodes that were added last, which have these tokens."""
        first = tree.count - len(tokens)
        sees = tree.seen_by(first)
        state = self.embedded(tokens)
        state += self._weights["position_encodings/encodings"][sees.sum(axis=1) - 1]
        for layer, text, heard in zip(self._layers, tree.memory, sound, strict=True):
            own = self._split(self._entering(state, f"{layer}/self_attention"), 3)
            text[:, :, first : tree.count] = own[1:]
            state += self._linear(_attend(own[0], text[:, :, : tree.count], sees), f"{layer}/self_attention/linear_1")
            [queries] = self._split(self._entering(state, f"{layer}/attention"), 1)
            state += self._linear(_attend(queries, heard, None), f"{layer}/attention/linear_2")
            state += self._linear(_gelu(self._entering(state, f"{layer}/ffn")), f"{layer}/ffn/linear_1")
        return self._norm(state, "layer_norm")

    def embedded(self, tokens: Sequence[int]) -> Floats:
        """Its product with a state is the token's logit."""
        return self._weights["embeddings/weight"][list(tokens)]

    def _entering(self, state: Floats, block: str) -> Floats:
        return self._linear(self._norm(state, f"{block}/layer_norm"), f"{block}/linear_0")

    def _linear(self, state: Floats, name: str) -> Floats:
        result = (self._weights[f"{name}/weight"] @ state.T).T  # quicker this way round, for a few rows
        result += self._weights[f"{name}/bias"]
        return np.asarray(result)

    def _norm(self, state: Floats, name: str) -> Floats:
        state = state - state.mean(axis=1, keepdims=True)
        state /= np.sqrt((state * state).mean(axis=1, keepdims=True) + 1e-5)
        return np.asarray(state * self._weights[f"{name}/gamma"] + self._weights[f"{name}/beta"])

    def _split(self, state: Floats, parts: int) -> Floats:
        return np.ascontiguousarray(state.reshape(len(state), parts, self._heads, -1).transpose(1, 2, 0, 3))


def _attend(queries: Floats, memory: Floats, mask: Mask | None) -> Floats:
    weights = (queries * queries.shape[2] ** -0.5) @ memory[0].transpose(0, 2, 1)
    if mask is not None:
        weights += np.where(mask, np.float32(0), np.float32(-1e4))
    weights -= weights.max(axis=2, keepdims=True)
    np.exp(np.maximum(weights, -50, out=weights), out=weights)  # denormal numbers would slow the product down
    mixed: Floats = weights @ memory[1] / weights.sum(axis=2, keepdims=True)
    return mixed.transpose(1, 0, 2).reshape(queries.shape[1], -1)


def _gelu(state: Floats) -> Floats:
    return np.asarray(state * (0.5 + 0.5 * np.tanh(state * (0.7978846 + 0.035677408 * state * state))), np.float32)
