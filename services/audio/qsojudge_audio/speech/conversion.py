"""Fetches a Whisper model and converts it for CTranslate2, whose own converter would need PyTorch."""

import hashlib
import json
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import ctranslate2
import numpy as np
from ctranslate2.specs.whisper_spec import WhisperSpec
from huggingface_hub import snapshot_download
from huggingface_hub.utils.tqdm import disable_progress_bars
from safetensors import safe_open
from tokenizers import Tokenizer

from qsojudge_audio.speech import ModelUnavailable

_WEIGHTS = "model.safetensors"
_NEEDED = ["config.json", "generation_config.json", "tokenizer.json", _WEIGHTS]


def model_folder(model: str, cache: Path) -> Path:
    """`model` is a name on the Hugging Face hub, or a folder in that layout or in CTranslate2's."""
    local = Path(model).expanduser()
    if (local / "model.bin").is_file():
        return local
    key = f"{local.resolve() if local.is_dir() else model}|{ctranslate2.__version__}"
    target = (cache := cache.expanduser()) / f"{local.name}-{hashlib.sha256(key.encode()).hexdigest()[:12]}"
    if target.is_dir():
        return target
    if not sys.stderr.isatty():
        disable_progress_bars()
    try:
        source = local if local.is_dir() else Path(snapshot_download(model, allow_patterns=_NEEDED))
        cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cache) as scratch:
            _convert(source, Path(scratch) / "model")
            with suppress(OSError):  # another worker was quicker
                (Path(scratch) / "model").rename(target)
    except Exception as error:  # the hub's client and the readers of three formats each have their own
        raise ModelUnavailable(
            f"the speech model {model} cannot be loaded: {type(error).__name__}: {str(error).strip()[:300]}"
        ) from error
    return target


def _convert(source: Path, target: Path) -> None:
    config, generation = (json.loads((source / name).read_bytes()) for name in _NEEDED[:2])
    spec = WhisperSpec(
        *(config[f"{side}_{what}"] for side in ("encoder", "decoder") for what in ("layers", "attention_heads"))
    )
    _Weights(source / _WEIGHTS).fill(spec)
    known = Tokenizer.from_file(str(source / "tokenizer.json")).get_vocab()
    tokens = sorted(known, key=known.__getitem__)
    spec.register_vocabulary(tokens + [f"<|{step * 0.02:.2f}|>" for step in range(config["vocab_size"] - len(tokens))])
    spec.config.suppress_ids = generation["suppress_tokens"]
    spec.config.suppress_ids_begin = generation["begin_suppress_tokens"]
    spec.config.lang_ids = sorted(generation["lang_to_id"].values())
    spec.config.alignment_heads = [[config["decoder_layers"] - 1, 0]]  # `align` needs one; its timings are not used
    spec.validate()
    spec.optimize(quantization="int8")
    target.mkdir()
    spec.save(str(target))
    shutil.copyfile(source / "tokenizer.json", target / "tokenizer.json")


class _Weights:
    def __init__(self, path: Path) -> None:
        self._path = path
        with safe_open(path, "numpy") as file:
            self._names = set(file.keys())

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
        with safe_open(self._path, "numpy") as file:
            return file.get_tensor(f"model.{name}").astype(np.float16)

    def _norm(self, spec: Any, name: str) -> None:
        spec.gamma, spec.beta = self._get(f"{name}.weight"), self._get(f"{name}.bias")

    def _linear(self, spec: Any, *names: str) -> None:
        """Several layers become one. A key projection has no bias."""
        weights = [self._get(f"{name}.weight") for name in names]
        biases = [
            self._get(f"{name}.bias") if f"model.{name}.bias" in self._names else np.zeros(len(weight), weight.dtype)
            for name, weight in zip(names, weights, strict=True)
        ]
        spec.weight, spec.bias = np.concatenate(weights), np.concatenate(biases)

    def _attention(self, spec: Any, name: str, *groups: str) -> None:
        for linear, group in zip(spec.linear, groups, strict=False):
            self._linear(linear, *(f"{name}.{each}_proj" for each in group))
        self._linear(spec.linear[-1], f"{name}.out_proj")
        self._norm(spec.layer_norm, f"{name}_layer_norm")
