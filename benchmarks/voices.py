"""Voices for made-up recordings: synthetic ones, and words that people read for a telephone exchange, spliced.

They need Debian's festival, festvox-ru, flite, and asterisk-core-sounds-en-wav, -fr-wav and -ru-wav.
"""

import string
import subprocess
import wave
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

RATE = 16_000
_RUSSIAN = """анна борис цапля дмитрий елена фёдор галина харитон иван йот константин леонид мария николай ольга павел щука
    роман сергей татьяна ульяна жук василий знак игрек зинаида"""
_RUSSIAN_TOO = """антон борис центр дмитрий елена фёдор григорий харитон иван иван_краткий киловатт леонид михаил николай
    ольга павел щука радио семён тамара ульяна женя василий икс игрек зоя"""
_ACCENTED = """+альфа бр+аво ч+арли д+ельта +эко фокстр+от гольф хот+эл +индия дж+ульет к+ило л+има майк нов+ембер +оскар
    п+апа квеб+ек р+омео сь+ерра т+анго +юниформ в+иктор в+иски +иксрэй +янки з+улу"""
_ENGLISH = """alpha bravo charlie delta echo foxtrot golf hotel india juliet kilo leema mike november oscar papa quebec
    romeo sierra tango uniform victor whiskey x-ray yankee zulu"""
_NUMBERS = {
    "ru": """ноль один два три четыре пять шесть семь восемь девять десять одиннадцать двенадцать тринадцать четырнадцать
        пятнадцать шестнадцать семнадцать восемнадцать девятнадцать двадцать тридцать сорок пятьдесят шестьдесят
        семьдесят восемьдесят девяносто""",
    "en": """zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen
        seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety""",
}
_CHATTER = {
    "ru": {"cq": "всем, здесь", "contest": "контест", "thanks": "спасибо", "roger": "роджер", "luck": "удачи"},
    "en": {"cq": "seek you", "contest": "contest", "thanks": "thanks", "roger": "roger", "luck": "good luck"},
}
_SOUNDS = Path("/usr/share/asterisk/sounds")


def _read(path):
    with wave.open(str(path)) as file:
        sound = np.frombuffer(file.readframes(file.getnframes()), "<i2").astype(np.float32)
        sound = np.fft.irfft(np.fft.rfft(sound), len(sound) * RATE // file.getframerate())
    loud = np.flatnonzero(abs(sound) > abs(sound).max() / 50)
    return sound[loud[0] : loud[-1]]


@dataclass(frozen=True)
class Synthetic:
    """A phrase is a list of letters, numbers below 20 or round, commas, and keys of `_CHATTER`."""

    name: str
    language: str
    alphabet: str

    def text(self, phrase):
        numbers = map(str, [*range(20), *range(20, 100, 10)])
        words = dict(
            zip([*string.ascii_uppercase, *numbers], f"{self.alphabet} {_NUMBERS[self.language]}".split(), strict=True)
        )
        words |= _CHATTER[self.language] | {",": ","}
        return " ".join(words[each] for each in phrase).replace("_", " ").replace(" ,", ",")


@dataclass(frozen=True)
class Spliced:
    letters: str
    numbers: str

    def sound(self, phrase):
        words = [self._word(each) for each in phrase if each == "thanks" or each.isdigit() or each.isupper()]
        return np.concatenate([part for word in words for part in (word, np.zeros(RATE // 25))])

    @cache  # noqa: B019
    def _word(self, word):
        if word.isupper():
            sound = _read(_SOUNDS / self.letters / "phonetic" / f"{word.lower()}_p.wav")
        else:
            sound = _read(_SOUNDS / self.numbers / (f"digits/{word}.wav" if word.isdigit() else "auth-thankyou.wav"))
        return sound / sound.std()


RUSSIAN, RUSSIAN_TOO, ACCENTED = (Synthetic("festival", "ru", each) for each in (_RUSSIAN, _RUSSIAN_TOO, _ACCENTED))
ONE_VOICE = (RUSSIAN, RUSSIAN_TOO, RUSSIAN, ACCENTED)
ENGLISH = tuple(Synthetic(each, "en", _ENGLISH) for each in ("awb", "rms", "slt"))
HUMAN = (
    Spliced("ru_RU_f_IvrvoiceRU", "ru_RU_f_IvrvoiceRU"),
    Spliced("en_US_f_Allison", "en_US_f_Allison"),
    Spliced("fr_CA_f_June", "ru_RU_f_IvrvoiceRU"),
)


def voiced(phrases):
    """The sound of each pair of a voice and a phrase. Festival is slow to start, so it is given all of its own at once."""
    with TemporaryDirectory() as folder:
        script = ["(voice_msu_ru_nsh_clunits)"] + [
            f'''(utt.save.wave (utt.synth (Utterance Text "{voice.text(phrase)}")) "{folder}/{number}.wav" 'riff)'''
            for number, (voice, phrase) in enumerate(phrases)
            if voice in ONE_VOICE
        ]
        subprocess.run(["festival", "--pipe"], input="\n".join(script).encode(), check=True)
        for number, (voice, phrase) in enumerate(phrases):
            path = f"{folder}/{number}.wav"
            if voice in ENGLISH:
                subprocess.run(["flite", "-voice", voice.name, "-t", voice.text(phrase), "-o", path], check=True)
            yield voice.sound(phrase) if voice in HUMAN else _read(path)
