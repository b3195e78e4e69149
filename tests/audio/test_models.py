"""The smallest Whisper in each form that the hub has, from a hub on loopback, through a SOCKS proxy."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from proxies import only_proxy, socks_proxy
from sounds import SAMPLE

LOAD = """
import sys
from pathlib import Path
from qsojudge_audio.core.survey import survey
from qsojudge_audio.core.transcripts import SpokenTransmission, Transcript
from qsojudge_audio.core.verifying import Doubt
from qsojudge_audio.speech.conversion import model_folder
from qsojudge_audio.speech.whisper import Whisper

name, cache, sample = sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3])
whisper, surveyed = Whisper(model_folder(name, cache)), survey(sample)
first = SpokenTransmission(start=0, end=3, channel=0, text="")
transcript = Transcript(recording="", model=name, until=surveyed.seconds - 25, transmissions=[first])
list(whisper.listen(sample, transcript, surveyed, lambda: {0: {Doubt(("UA9AAA",), None)}}))
assert "UA9AAA" in first.weighed and transcript.transmissions[-1].text, transcript
"""


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    import ml_dtypes
    from safetensors.numpy import load_file, save_file

    from qsojudge_audio.speech.conversion import model_folder
    from qsojudge_audio.speech.sources import Source

    root, tiny, fetched = tmp_path_factory.mktemp("hub"), Source("openai/whisper-tiny"), []

    def repository(name, *copied, **written):
        (folder := root / "test" / name / "resolve" / "main").mkdir(parents=True)
        for each in copied:
            shutil.copyfile(tiny.path(each), folder / each)
        for each, text in written.items():
            (folder / each.replace("_json", ".json").replace("_bin", ".bin")).write_text(text)
        return folder

    folder, places = repository("sharded", "config.json", "tokenizer.json"), {}
    weights = sorted(load_file(tiny.path("model.safetensors")).items())
    for number in range(2):
        shard = {name: value.astype(ml_dtypes.bfloat16) for name, value in weights[number::2]}
        save_file(shard, folder / f"model-{number}.safetensors")
        places |= dict.fromkeys(shard, f"model-{number}.safetensors")
    (folder / "model.safetensors.index.json").write_text(json.dumps({"weight_map": places}))
    shutil.copytree(model_folder(tiny.name, root / "cache"), repository("converted"), dirs_exist_ok=True)
    repository("pickled", "config.json", "tokenizer.json", pytorch_model_bin="large")
    repository("bare", "config.json", model_bin="large")
    repository("other", config_json='{"model_type": "wav2vec2"}', model_bin="large")

    class Files(SimpleHTTPRequestHandler):
        def end_headers(self):
            self.send_header("X-Repo-Commit", "0" * 40)
            self.send_header("ETag", f'"{hashlib.sha256(self.path.encode()).hexdigest()}"')
            if not os.path.exists(self.translate_path(self.path)):  # noqa: PTH110
                self.send_header("X-Error-Code", "EntryNotFound")
            super().end_headers()

        def log_request(self, *_):
            fetched.extend([self.path] * (self.command == "GET"))

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Files, directory=root)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        with socks_proxy(server.server_port) as (address, _):
            yield (
                only_proxy(f"socks5://{address}") | {"HF_ENDPOINT": "http://hub.test", "HF_HOME": str(root / "home")},
                fetched,
            )
        server.shutdown()


def load(hub, name, cache):
    return subprocess.run(
        [sys.executable, "-c", LOAD, f"test/{name}", cache, SAMPLE],
        env=os.environ | hub[0],
        capture_output=True,
        text=True,
    )


@pytest.mark.parametrize("name", ["sharded", "converted"])
def test_shards_in_bfloat16_and_a_ctranslate2_model_are_fetched_and_run(hub, tmp_path, name):
    done = load(hub, name, tmp_path)
    assert done.returncode == 0, done.stderr[-1500:]


@pytest.mark.parametrize(
    ("name", "said"), [("pickled", "neither safetensors"), ("bare", "no tokenizer.json"), ("other", "wav2vec2")]
)
def test_a_model_that_cannot_be_used_is_refused_before_its_weights_are_fetched(hub, tmp_path, name, said):
    assert said in load(hub, name, tmp_path).stderr.splitlines()[-1]
    assert [each for each in hub[1] if name in each and each.endswith(".bin")] == []
