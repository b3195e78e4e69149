"""Fetches a Whisper model and converts it for CTranslate2, whose own converter would need PyTorch."""

import hashlib
import re
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import ctranslate2
import ml_dtypes  # noqa: F401 (it teaches NumPy bfloat16)
import numpy as np
from ctranslate2.specs.whisper_spec import WhisperSpec
from safetensors import safe_open
from tokenizers import Tokenizer

from qsojudge_audio.speech.sources import CONVERTED, TOKENIZER, Source, examined, explaining_failures

_GENERATION = "generation_config.json"


def _place_of(model: str, cache: Path) -> Path:
    local = Source(model).folder
    if local and (local / CONVERTED).is_file():
        return local
    key = f"{local.resolve() if local else model}|{ctranslate2.__version__}"
    return cache.expanduser() / f"{Path(model).name}-{hashlib.sha256(key.encode()).hexdigest()[:12]}"


def is_ready(model: str, cache: Path) -> bool:
    return _place_of(model, cache).is_dir()


def model_folder(model: str, cache: Path) -> Path:
    """`model` is a name on the Hugging Face hub or a folder, in Transformers' layout or in CTranslate2's."""
    source, target = Source(model), _place_of(model, cache)
    if target == source.folder:
        examined(model)
    if target.is_dir():
        return target
    with explaining_failures(model):
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
            (made := Path(scratch) / "model").mkdir()
            if CONVERTED in (large := examined(model)):
                copied = ["config.json", *reversed(large)]
            else:
                copied = []
                _convert(source, large, made)
            for name in (TOKENIZER, *copied):
                shutil.copyfile(source.path(name), made / name)
            with suppress(OSError):  # another worker was quicker
                made.rename(target)
    return target


def _convert(source: Source, weights: list[str], target: Path) -> None:
    config = source.json("config.json")
    generation = config | (source.json(_GENERATION) if source.has(_GENERATION) else {})
    spec = WhisperSpec(
        *(config[f"{side}_{what}"] for side in ("encoder", "decoder") for what in ("layers", "attention_heads"))
    )
    _Weights([source.path(name) for name in weights]).fill(spec)
    known = Tokenizer.from_file(str(source.path(TOKENIZER))).get_vocab()
    tokens = sorted(known, key=known.__getitem__)
    spec.register_vocabulary(tokens + [f"<|{step * 0.02:.2f}|>" for step in range(config["vocab_size"] - len(tokens))])
    spec.config.suppress_ids = generation.get("suppress_tokens") or []
    spec.config.suppress_ids_begin = generation.get("begin_suppress_tokens") or []
    spec.config.lang_ids = [known[token] for token in tokens if re.fullmatch(r"<\|[a-z]{2,3}\|>", token)]
    spec.config.alignment_heads = [[config["decoder_layers"] - 1, 0]]  # `align` needs one; its timings are not used
    spec.validate()
    spec.optimize(quantization="int8")
    spec.save(str(target))


class _Weights:
    def __init__(self, shards: list[Path]) -> None:
        self._places: dict[str, tuple[Path, str]] = {}
        for path in shards:
            with safe_open(path, "numpy") as file:
                self._places |= {name.removeprefix("model."): (path, name) for name in file.keys()}  # noqa: SIM118

    def fill(self, spec: Any) -> None:
        for side, stack in (("encoder", spec.encoder), ("decoder", spec.decoder)):
            stack.position_encodings.encodings = self._get(f"{side}.embed_positions.weight")
            self._norm(stack.layer_norm, f"{side}.layer_norm")
            for number, layer in enumerate(stack.layer):
                at = f"{side}.layers.{number}"
                self._attention(layer.self_attention, f"{at}.self_attn", "qkv")
                if side == "decoder":
                    self._attention(layer.attention, f"{at}.encoder_attn", "q", "kv")
                self._linear(layer.ffn.linear_0, f"{at}.fc1")
                self._linear(layer.ffn.linear_1, f"{at}.fc2")
                self._norm(layer.ffn.layer_norm, f"{at}.final_layer_norm")
        self._linear(spec.encoder.conv1, "encoder.conv1")
        self._linear(spec.encoder.conv2, "encoder.conv2")
        spec.decoder.embeddings.weight = spec.decoder.projection.weight = self._get("decoder.embed_tokens.weight")

    def _get(self, name: str) -> Any:
        # Mapped anew each time and kept at half precision, or converting would take more memory than listening.
        path, stored_as = self._places[name]
        with safe_open(path, "numpy") as file:
            return file.get_tensor(stored_as).astype(np.float16)

    def _norm(self, spec: Any, name: str) -> None:
        spec.gamma, spec.beta = self._get(f"{name}.weight"), self._get(f"{name}.bias")

    def _linear(self, spec: Any, *names: str) -> None:
        """Several layers become one. A key projection has no bias."""
        weights = [self._get(f"{name}.weight") for name in names]
        biases = [
            self._get(f"{name}.bias") if f"{name}.bias" in self._places else np.zeros(len(weight), weight.dtype)
            for name, weight in zip(names, weights, strict=True)
        ]
        spec.weight, spec.bias = np.concatenate(weights), np.concatenate(biases)

    def _attention(self, spec: Any, name: str, *groups: str) -> None:
        for linear, group in zip(spec.linear, groups, strict=False):
            self._linear(linear, *(f"{name}.{each}_proj" for each in group))
        self._linear(spec.linear[-1], f"{name}.out_proj")
        self._norm(spec.layer_norm, f"{name}_layer_norm")
