"""The formats of recordings, and the faults that judges may find in one."""

from typing import Literal

AudioFormat = Literal["mp3", "aac", "wma", "wav"]


Fault = Literal["absent", "call_not_heard", "two_signals", "second_operator"]
