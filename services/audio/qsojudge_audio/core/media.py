"""Decoding. Everything else sees 16 kHz samples in one or two channels."""

import io
import wave
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import av
import numpy as np
from av.container import InputContainer
from numpy.typing import NDArray
from pydantic import BaseModel

from qsojudge_domain.limits import MAX_RECORDING_HOURS
from qsojudge_domain.rules.recordings import Recordings
from qsojudge_domain.sounds import AudioFormat
from qsojudge_domain.text import Text

Samples = NDArray[np.float32]
"""By channel, then by time."""

RATE = 16_000
_PROBED_SECONDS = 20
# FFmpeg also reads playlists, which name other files and URLs.
_ONLY_AUDIO_FILES = {"format_whitelist": "mp3,aac,mov,asf,wav", "protocol_whitelist": "none"}
_REFUSALS = {
    "not_audio": Text(
        "This is no recording in a format that is taken: {formats}.",
        "Это не аудиозапись в одном из допустимых форматов: {formats}.",
    ),
    "undecodable": Text(
        "The recording is damaged or empty: not a second of it can be decoded.",
        "Аудиозапись повреждена или пуста: не удалось прочитать ни секунды звука.",
    ),
    "too_large": Text("The recording is larger than {mb} MB.", "Аудиозапись больше {mb} МБ."),
    "too_long": Text("The recording is longer than {hours} hours.", "Аудиозапись длиннее {hours} часов."),
}


class BadRecording(Exception):
    def __init__(self, code: str, **values: object) -> None:
        self.code, self.text = code, _REFUSALS[code].fill(**values)
        super().__init__(self.text.en)


class Media(BaseModel):
    format: AudioFormat
    channels: int


@dataclass
class Decoder:
    path: Path
    broken: list[float] = field(default_factory=list)
    """The seconds at which a frame could not be decoded."""
    progress: float = 0

    def blocks(self, size: int) -> Iterator[Samples]:
        """The whole recording. Time is counted in samples, since headers misstate it."""
        waiting: list[Samples] = []
        held = 0
        for _, samples in self.pieces():
            waiting.append(samples)
            held += samples.shape[1]
            while held >= size:
                joined = np.concatenate(waiting, axis=1)
                yield joined[:, :size]
                waiting, held = [joined[:, size:]], held - size
        if held:
            yield np.concatenate(waiting, axis=1)

    def pieces(self, since: float = 0) -> Iterator[tuple[float, Samples]]:
        """Each decoded frame with its time, from a little before `since`."""
        size, at = max(1, self.path.stat().st_size), None if since else 0.0
        with _opened(self.path) as container:
            stream = container.streams.audio[0]
            layout = "mono" if stream.codec_context.channels == 1 else "stereo"
            origin = float((stream.start_time or 0) * (stream.time_base or 0))
            if since:
                container.seek(int((origin + since) * av.time_base))
            shape, resampler = None, av.AudioResampler("fltp", layout, RATE)
            for frame in self._frames(container, size):
                if frame is None:
                    self.broken.append(at or 0)
                    continue
                if shape != (shape := (frame.format.name, frame.layout.name, frame.rate)):
                    resampler = av.AudioResampler("fltp", layout, RATE)  # files joined end to end may differ
                at = (frame.time or 0) - origin if at is None else at
                frame.pts = None
                for piece in resampler.resample(frame):
                    samples = piece.to_ndarray().astype(np.float32, copy=False).clip(-1, 1)
                    samples[np.isnan(samples)] = 0
                    yield at, samples
                    at += piece.samples / RATE
                if at > MAX_RECORDING_HOURS * 3600:
                    raise BadRecording("too_long", hours=MAX_RECORDING_HOURS)

    def _frames(self, container: InputContainer, size: int) -> Iterator[av.AudioFrame | None]:
        """None for a broken one."""
        try:
            for packet in container.demux(container.streams.audio[0]):
                self.progress = max(self.progress, (packet.pos or 0) / size)
                try:
                    yield from packet.decode()
                except av.FFmpegError:
                    yield None
        except av.FFmpegError:
            yield None


@contextmanager
def _opened(path: Path) -> Iterator[InputContainer]:
    """From an open file, so that neither its name nor its extension has a say."""
    with (
        path.open("rb") as file,
        open(file.fileno(), "rb", closefd=False) as nameless,
        av.open(nameless, "r", options=_ONLY_AUDIO_FILES, metadata_errors="ignore") as container,
    ):
        yield container


def probe(path: Path, rules: Recordings) -> Media:
    """Raises BadRecording unless the file is one that the rules take."""
    not_audio = BadRecording("not_audio", formats=", ".join(rules.formats).upper())
    if path.stat().st_size > rules.megabytes * 1_000_000:
        raise BadRecording("too_large", mb=rules.megabytes)
    try:
        with _opened(path) as container:
            codec = container.streams.audio[0].codec_context if container.streams.audio else None
            name = "wav" if container.format.name == "wav" else codec.name if codec else ""
    except (av.FFmpegError, OSError) as error:
        raise not_audio from error
    found = next((each for each in rules.formats if name.startswith(each)), None)
    if found is None or codec is None:
        raise not_audio
    try:
        first = next(Decoder(path).blocks(_PROBED_SECONDS * RATE), None)
    except (av.FFmpegError, ValueError) as error:
        raise BadRecording("undecodable") from error
    if first is None or first.shape[1] < RATE:
        raise BadRecording("undecodable")
    return Media(format=found, channels=len(first))


def stretch(path: Path, start: float, end: float, channel: int | None = None, seek: bool = True) -> Samples:
    """Of one channel, or all. Past broken frames, seeking would miss the time that was counted."""
    parts = []
    for at, samples in Decoder(path).pieces(max(0, start - 1) if seek else 0):  # a decoder needs a few frames to settle
        if at >= end:
            break
        if (part := samples[:, max(0, round((start - at) * RATE)) : round((end - at) * RATE)]).size:
            parts.append(part)
    sound = np.concatenate(parts, axis=1) if parts else np.zeros((1, 0), np.float32)
    return sound[channel : channel + 1] if channel is not None and channel < len(sound) else sound


def clip(path: Path, start: float, end: float, channel: int | None = None, seek: bool = True) -> bytes:
    """A stretch as WAV."""
    sound = stretch(path, start, end, channel, seek)
    with wave.open(written := io.BytesIO(), "wb") as file:
        file.setparams((len(sound), 2, RATE, 0, "NONE", ""))
        file.writeframes((sound.T * 32767).astype("<i2").tobytes())
    return written.getvalue()


def louder(block: Samples) -> Samples:
    """Of two channels that are one signal twice, or one of which is dead."""
    return block[[int(abs(block).sum(axis=1).argmax())]]
