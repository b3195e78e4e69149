"""Speech recognition. Its libraries come with the extra `speech`, so import its modules only once it is `available`."""

from importlib.util import find_spec


class ModelUnavailable(ValueError):
    pass


def available(model: str) -> bool:
    return model != "none" and all(
        find_spec(each) for each in ("ctranslate2", "faster_whisper", "ml_dtypes", "onnx", "safetensors")
    )
