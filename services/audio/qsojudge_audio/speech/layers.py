"""The layers of Whisper's decoder, run by ONNX Runtime.

They are run thousands of times on a few tokens each. NumPy would repack the weights every time; this does it once.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import onnxruntime
from numpy.typing import NDArray
from onnx import NodeProto, TensorProto, helper

Floats = NDArray[np.float32]
Memory = list[Floats]
"""Each layer's keys and then its values, by head, place and depth."""


class _Graph:
    """A value in it is known by its name."""

    def __init__(self, weight: Callable[[str], Floats], heads: int) -> None:
        self._weight, self._heads = weight, heads
        self._nodes: list[NodeProto] = []
        self._constants: dict[str, NDArray[Any]] = {}

    def node(self, kind: str, *inputs: str, **attributes: Any) -> str:
        self._nodes.append(helper.make_node(kind, inputs, [name := f"value_{len(self._nodes)}"], **attributes))
        return name

    def constant(self, value: NDArray[Any]) -> str:
        self._constants[name := f"constant_{len(self._constants)}"] = np.ascontiguousarray(value)
        return name

    def linear(self, state: str, name: str, part: int = 0, parts: int = 1) -> str:
        weight, bias = (np.split(self._weight(f"{name}/{each}"), parts)[part] for each in ("weight", "bias"))
        return self.node("Gemm", state, self.constant(weight), self.constant(bias), transB=1)

    def norm(self, state: str, name: str) -> str:
        gamma, beta = (self.constant(self._weight(f"{name}/{each}")) for each in ("gamma", "beta"))
        return self.node("LayerNormalization", state, gamma, beta)

    def by_head(self, state: str, name: str, parts: int) -> list[str]:
        shape = self.node("Constant", value_ints=[0, self._heads, -1])
        parted = (self.node("Reshape", self.linear(state, name, part, parts), shape) for part in range(parts))
        return [self.node("Transpose", each, perm=[1, 0, 2]) for each in parted]

    def attend(self, queries: str, keys: str, values: str, scale: str, hidden: str | None = None) -> str:
        likeness = self.node("Mul", self.node("MatMul", queries, self.node("Transpose", keys, perm=[0, 2, 1])), scale)
        shares = self.node("Softmax", self.node("Add", likeness, hidden) if hidden else likeness)
        return self.node("Flatten", self.node("Transpose", self.node("MatMul", shares, values), perm=[1, 0, 2]))

    def compiled(self, inputs: list[str], outputs: list[str]) -> Callable[..., list[Floats]]:
        """The weights are handed over beside the graph, which cannot be larger than 2 GB."""
        outside = [
            TensorProto(name=name, data_type=TensorProto.FLOAT, dims=value.shape, data_location=TensorProto.EXTERNAL)
            for name, value in self._constants.items()
        ]
        for each in outside:
            each.external_data.add(key="location", value="memory")
        ends = [
            [helper.make_tensor_value_info(each, TensorProto.FLOAT, None) for each in end] for end in (inputs, outputs)
        ]
        graph = helper.make_graph(self._nodes, "decoder", ends[0], ends[1], outside)
        model = helper.make_model_gen_version(graph, opset_imports=[helper.make_opsetid("", 20)])
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads, options.enable_mem_pattern = 1, False
        weights = [onnxruntime.OrtValue.ortvalue_from_numpy(each) for each in self._constants.values()]
        options.add_external_initializers(list(self._constants), weights)
        session = onnxruntime.InferenceSession(model.SerializeToString(), options, ["CPUExecutionProvider"])
        return lambda *given: list(session.run(None, dict(zip(inputs, given, strict=True))))


def hearing(weight: Callable[[str], Floats], heads: int, layers: list[str]) -> Callable[[Floats], Memory]:
    """From the encoder's output to what the layers attend to."""
    graph = _Graph(weight, heads)
    memory = [each for layer in layers for each in graph.by_head("encoded", f"{layer}/attention/linear_1", 2)]
    return graph.compiled(["encoded"], memory)


def reading(weight: Callable[[str], Floats], heads: int, layers: list[str]) -> Callable[..., list[Floats]]:
    """Takes the new tokens' states, what is hidden from each, and the memories of the text and of the sound.

    Gives their last states, and the memory of the text with them.
    """
    graph, state, memory = _Graph(weight, heads), "state", []
    text, sound = ([[f"{of}/{layer}/keys", f"{of}/{layer}/values"] for layer in layers] for of in ("text", "sound"))
    scale = graph.node("Constant", value_float=(len(weight("layer_norm/gamma")) / heads) ** -0.5)

    def entering(block: str) -> str:
        return graph.norm(state, f"{block}/layer_norm")

    for layer, earlier, heard in zip(layers, text, sound, strict=True):
        block = f"{layer}/self_attention"
        queries, *own = graph.by_head(entering(block), f"{block}/linear_0", 3)
        memory += [graph.node("Concat", *each, axis=1) for each in zip(earlier, own, strict=True)]
        mixed = graph.attend(queries, memory[-2], memory[-1], scale, "hidden")
        state = graph.node("Add", state, graph.linear(mixed, f"{block}/linear_1"))

        block = f"{layer}/attention"
        [queries] = graph.by_head(entering(block), f"{block}/linear_0", 1)
        mixed = graph.attend(queries, heard[0], heard[1], scale)
        state = graph.node("Add", state, graph.linear(mixed, f"{block}/linear_2"))

        block = f"{layer}/ffn"
        wide = graph.node("Gelu", graph.linear(entering(block), f"{block}/linear_0"), approximate="tanh")
        state = graph.node("Add", state, graph.linear(wide, f"{block}/linear_1"))
    inputs = ["state", "hidden", *(name for pair in text + sound for name in pair)]
    return graph.compiled(inputs, [graph.norm(state, "layer_norm"), *memory])
