"""The API's codes, in words."""

from qsojudge_domain.text import Text


def _words(table: str) -> dict[str, Text]:
    return {key: Text(en, ru) for key, en, ru in (line.strip().split("|") for line in table.strip().splitlines())}


_TABLES = {
    "role": """
        organiser|organiser|организатор
        judge|judge|судья
        dashboard|dashboard|табло
        entrant|entrant|участник
        mail|mail|почта
        public|no token|без ключа""",
    "edition": """
        preliminary|Preliminary results|Предварительные итоги
        final|Final results|Окончательные итоги""",
    "file": """
        current|counts|учитывается
        replaced|replaced|заменён
        kept_aside|waits for a judge|ждёт решения судьи
        dismissed|dismissed|отклонён
        no_token|sent without the entry's token|прислан без ключа участника
        late|came after the deadline|прислан после срока
        closed|read from the mailbox after the intake was closed|взят из почты после завершения приёма
        broken|mostly unreadable|большинство строк не читается""",
    "fate": """
        ranked|ranked|в зачёте
        checklog|check log|для контроля
        removed|removed|снят с зачёта
        accepted|accepted|принят
        duplicate|had come before|уже был получен
        replaced|another version counts|учитывается другая версия
        kept_aside|waits for a judge|ждёт решения судьи
        dismissed|dismissed earlier|отклонён ранее
        refused|refused|не принят""",
    "protest": """
        open|open|на рассмотрении
        upheld|upheld|удовлетворён
        rejected|rejected|отклонён
        withdrawn|withdrawn|отозван""",
    "action": """
        credit|Credit the QSO|Засчитать связь
        strike|Strike the QSO|Снять связь
        correct|Correct the header|Исправить заголовок
        checklog|Make it a check log|Перевести в отчёты для контроля
        remove|Remove from the standings|Снять с зачёта
        reinstate|Reinstate|Вернуть в зачёт
        penalty|Apply a penalty|Наложить штраф
        mend|Mend the log|Исправить отчёт
        rename|Change the call|Изменить позывной
        merge|Merge into another entry|Объединить с другим участником
        void|Void the log|Аннулировать отчёт""",
    "ruling": """
        in_force|in force|действует
        withdrawn|withdrawn|отменено
        qso_gone|the log no longer holds this QSO|этой связи больше нет в отчёте
        lapsed|has no effect: what it was about has changed|не действует: изменилось то, к чему оно относилось""",
    "recording": """
        analysing|being analysed|идёт анализ
        transcribing|speech is being recognised|идёт распознавание речи
        done|analysed|анализ выполнен
        failed|analysis failed|анализ не удался""",
    "finding": """
        heard|heard|найдена
        probable|probable|вероятна
        not_found|not found|не найдена""",
    "mark": """
        present|Present|Есть на записи
        absent|Absent|Нет на записи
        call_not_heard|Call not heard first|Позывной не слышен
        second_operator|Second operator|Второй оператор
        two_signals|Two signals|Два сигнала
        cleared|Clear|Сбросить""",
    "sign": """
        digital_silence|digital silence|цифровая тишина
        broken_frames|broken frames|повреждённые кадры
        time_step|a step in time|скачок времени""",
    "change": """
        created|started the contest|создано соревнование
        log_refused|sent a log that could not be read|прислан отчёт, который не удалось прочитать
        rules_changed|changed the rules|изменены правила
        rejudged|had it judged again|запущена повторная проверка
        intake_closed|stopped taking logs|завершён приём отчётов
        intake_reopened|reopened the intake|возобновлён приём отчётов
        panel_named|named the panel|указан состав судей
        privacy_notice_set|worded the privacy notice|изменён текст о персональных данных
        data_erased|erased personal data|удалены персональные данные
        data.erased|erased personal data of an entry|удалены данные из отчёта
        archive.withdrawn|withdrew an archive|отозван архив
        file_rejected|rejected a file|файл не принят
        log_received|sent a log|получен отчёт
        file_settled|settled a file|принято решение по файлу
        file.set_aside|a file was set aside|файл отложен или отклонён
        screenshot_attached|attached a screenshot|получен скриншот
        ruling_made|made a ruling|принято решение
        ruling_withdrawn|withdrew a ruling|отменено решение
        results.updated|results were computed|пересчитаны результаты
        results.published|published an edition|опубликованы итоги
        flag.closed|closed a flag|закрыто замечание
        protest.filed|filed a protest|подан протест
        protest.decided|closed a protest|закрыт протест
        token_issued|issued a token|выдан ключ
        token_revoked|revoked a token|отозван ключ
        mail_set|set up the mail|настроена почта
        mail_removed|turned the mail off|отключена почта
        links_exported|downloaded the entrants' links|скачаны ссылки участников
        webhook_added|added a webhook|добавлена подписка
        webhook_removed|removed a webhook|удалена подписка
        recording_received|sent a recording|получена аудиозапись
        recording_reported|reported on a recording|обновлены замечания по аудиозаписи
        recording_published|published a recording|аудиозапись опубликована
        recording_made_private|made a recording private|аудиозапись скрыта
        recording_aligned|aligned a recording|аудиозапись привязана ко времени
        recording.analysed|a recording was analysed|выполнен анализ аудиозаписи
        analysis_failed|an analysis failed|анализ аудиозаписи не удался
        recording.decided|marked a recorded QSO|сделана отметка по аудиозаписи""",
    "done": """
        saved|Saved.|Сохранено.
        ruled|The ruling is made.|Решение принято.
        withdrawn|Withdrawn.|Отменено.
        protested|The protest is filed.|Протест подан.
        published|The edition is published.|Итоги опубликованы.
        mail_checked|The mail has been checked.|Почта проверена.
        mail_removed|The mailbox is disconnected.|Почтовый ящик отключён.
        deleted|The contest is deleted.|Соревнование удалено.
        created|Now name the panel, and give the judges tokens.|Теперь укажите состав судей и выдайте им ключи.""",
}
WORDS = {kind: _words(table) for kind, table in _TABLES.items()}
