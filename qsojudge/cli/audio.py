"""`qsojudge audio`"""

import math
import re
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qsojudge.cli.common import ContestArgument, JsonOption, LanguageOption, chosen, fail, load_rules, print_bytes
from qsojudge.cli.progress import progress_bar, reaching
from qsojudge.cli.serve import load_settings
from qsojudge_domain.text import Language, Text, clock

if TYPE_CHECKING:
    from qsojudge_api.analyses import Analysis
    from qsojudge_domain.entries import Remark

_DECODING, _LISTENING = Text("Decoding", "Чтение записи"), Text("Recognising speech", "Распознавание речи")
_MORSE = Text("Reading Morse", "Чтение телеграфа")
_START = Text("The recording began at {start} UTC.", "Запись начата в {start} UTC.")
_NO_START = Text(
    "The recording's start is not known; it is taken to be the first QSO's minute. Give --align if it is not.",
    "Время начала записи неизвестно; за него принята минута первой связи. Если это не так, укажите --align.",
)
_TOTALS = Text(
    "Heard: {heard}. Probable: {probable}. Not found: {not_found}.",
    "Найдено: {heard}. Вероятно: {probable}. Не найдено: {not_found}.",
)
_QSOS = (
    Text("QSOs to listen to, {minutes} min in all", "Связи для прослушивания, всего {minutes} мин"),
    Text("Line|Call|Finding|Score|From|Until|Heard", "Строка|Позывной|Итог|Оценка|С|По|Распознано"),
)
_REMARKS = Text("For the judges' attention", "На рассмотрение судей"), Text("Clause|What", "Пункт|Замечание")


def audio(
    contest: ContestArgument,
    log: Annotated[Path, typer.Argument(exists=True, help="The log; or a folder of one station's EDI files.")],
    recording: Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="MP3, AAC, WMA or WAV.")],
    as_json: JsonOption = False,
    model: Annotated[
        str | None, typer.Option(help="A Whisper model or folder, or `none`.", show_default="openai/whisper-base")
    ] = None,
    align: Annotated[
        str | None, typer.Option(metavar="LINE=SECONDS", help="The QSO on this line is heard at this second.")
    ] = None,
    transcript: Annotated[
        Path | None, typer.Option(dir_okay=False, help="Keep what is recognised here, and use it again if it is there.")
    ] = None,
    lang: LanguageOption = None,
) -> None:
    """Check a recording against its log. Needs no server."""
    from qsojudge import files, listening
    from qsojudge_api.analyses import Analysis
    from qsojudge_audio.core import remarks
    from qsojudge_audio.core.analysis import analyse, start_by_hand
    from qsojudge_audio.core.media import BadRecording, probe
    from qsojudge_audio.core.morse.reading import read_morse
    from qsojudge_audio.core.survey import survey
    from qsojudge_domain.entries import Remark

    rules, language, settings = load_rules(contest, lang), chosen(lang), load_settings(None)
    try:
        logbook = listening.logbook_of(list(files.log_files(files.files_under([log]))), rules)
    except ValueError as error:
        fail(f"{log}: {error}", 1)
    by_hand = None
    if align is not None:
        given = re.fullmatch(r"([0-9]{1,8})=([0-9]{1,6}(?:\.[0-9]+)?)", align)
        qso = next((each for each in logbook.qsos if given and each.line == int(given[1])), None)
        if not (given and qso):
            fail(f"--align: {align!r} should be a QSO's line and a second, like 10=57")
        by_hand = start_by_hand(qso, float(given[2]))
    try:
        probe(recording, rules.recordings)
        with progress_bar(_DECODING(language)) as advance:
            surveyed = survey(recording, reaching(advance))
        if logbook.keyed:
            with progress_bar(_MORSE(language)) as advance:
                surveyed.morse = read_morse(recording, surveyed.stereo, reaching(advance))
        with progress_bar(_LISTENING(language)) as advance:
            heard = listening.recognised(
                recording,
                surveyed,
                logbook,
                model or settings.speech_model,
                settings.model_cache,
                transcript,
                reaching(advance),
                by_hand,
            )
    except BadRecording as error:
        fail(f"{recording}: {error.text(language)}", 1)
    except ValueError as error:
        fail(error, 1)
    analysis = analyse(logbook, rules.recordings, surveyed, heard, by_hand)
    found = remarks.remarks_on_file(recording.name, logbook.call, False, rules.recordings)
    found += remarks.remarks_on_sound(analysis, logbook, rules.recordings)

    class Printed(Analysis):
        remarks: list[Remark]

    if as_json:
        print_bytes([Printed(**dict(analysis), remarks=found).model_dump_json(indent=1).encode(), b"\n"])
    else:
        _print(analysis, found, language)


def _print(analysis: "Analysis", remarks: "list[Remark]", language: Language) -> None:
    from qsojudge.cli.tables import print_table

    typer.echo(_START(language, start=f"{analysis.start:%Y-%m-%d %H:%M:%S}") if analysis.start else _NO_START(language))
    counts = Counter(qso.finding for qso in analysis.qsos)
    if analysis.note:
        typer.echo(analysis.note(language))
    if any(counts):
        typer.echo(_TOTALS(language, **{each: counts[each] for each in ("heard", "probable", "not_found")}))
    doubtful = sorted((qso for qso in analysis.qsos if qso.doubt), key=lambda qso: -qso.doubt)
    rows = [
        (
            qso.line,
            qso.call,
            qso.in_words(language),
            qso.score,
            clock(qso.listen_from),
            clock(qso.listen_until),
            qso.heard,
        )
        for qso in doubtful
    ]
    minutes = math.ceil(sum(qso.listen_until - qso.listen_from for qso in doubtful) / 60)
    print_table(_QSOS[0](language, minutes=minutes), _QSOS[1](language), rows)
    print_table(_REMARKS[0](language), _REMARKS[1](language), [(each.clause, each.text(language)) for each in remarks])
