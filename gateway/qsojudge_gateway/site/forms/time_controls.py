"""Controls for what the rules file writes as durations, and people as dates, hours and minutes."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

from pydantic import AwareDatetime, TypeAdapter

from qsojudge_domain.invalid import Invalid
from qsojudge_domain.rules.base import Minutes
from qsojudge_domain.rules.schedule import Deadline
from qsojudge_domain.text import Text
from qsojudge_domain.times import moment_in_words
from qsojudge_gateway.site.forms.controls import Control, number

_MINUTES, _MOMENT = TypeAdapter(Minutes), TypeAdapter(AwareDatetime)
_END_OF_DAY = time(23, 59)


def _whole(typed: str) -> int | None:
    found = number(typed)
    if isinstance(found, float) or not 0 <= (found or 0) < 10_000:
        raise Invalid("should be a whole number from 0 to 9999", "нужно целое число от 0 до 9999")
    return found


def _moment(day: str, hour: str) -> datetime:
    with suppress(ValueError):
        found = datetime.combine(date.fromisoformat(day), time.fromisoformat(hour), UTC)
        if 1970 <= found.year <= 2099:
            return found
    raise Invalid("give a time and a date from 1970 to 2099", "укажите время и дату с 1970 по 2099 год")


class Duration(Control):
    widget = "parts"
    parts = (("number", Text("hours", "часов")), ("number", Text("minutes", "минут")))

    def show(self, value: Any) -> list[str]:
        return [str(each or "") for each in divmod(_MINUTES.validate_python(value or "0m"), 60)]

    def read(self, *typed: str) -> Any:
        hours, minutes = map(_whole, typed)
        return " ".join(f"{count}{unit}" for count, unit in ((hours, "h"), (minutes, "m")) if count) or None


class InMinutes(Control):
    widget = "number"

    def show(self, value: Any) -> list[str]:
        return ["" if value is None else str(_MINUTES.validate_python(value))]

    def read(self, *typed: str) -> Any:
        return None if (minutes := _whole(typed[0])) is None else f"{minutes}m"


class Moment(Control):
    widget = "parts"
    parts = (("date", Text("date", "дата")), ("time", Text("time, UTC", "время, UTC")))

    def moment(self, value: Any) -> datetime:
        return _MOMENT.validate_python(value).astimezone(UTC)

    def show(self, value: Any) -> list[str]:
        return f"{self.moment(value):%Y-%m-%d %H:%M}".split() if value else ["", ""]

    def read(self, *typed: str) -> Any:
        return _moment(*typed)

    def remark(self, value: Any) -> Text | None:
        return moment_in_words(self.moment(value)) if value else self.hint


@dataclass(frozen=True, kw_only=True)
class Due(Moment):
    """A deadline, which the file counts from the contest's last minute."""

    end: datetime

    def moment(self, value: Any) -> datetime:
        return Deadline(**value).after(self.end)

    def read(self, *typed: str) -> Any:
        if not typed[0]:
            return None
        due = _moment(typed[0], typed[1] or f"{_END_OF_DAY}")
        if not timedelta() <= due - self.end <= timedelta(days=3650):
            raise Invalid(
                "should come after the contest's end, and within ten years of it",
                "срок должен быть после окончания соревнования, но не позже чем через десять лет",
            )
        if due.time() == _END_OF_DAY:
            return {"days": (due.date() - self.end.date()).days}
        hours, rest = divmod(due - self.end, timedelta(hours=1))
        if rest:
            near = f"{self.end + timedelta(hours=hours):%H:%M}"
            raise Invalid(
                f"give the last minute that is in time: 23:59, or whole hours after the contest's last, such as {near}",
                f"укажите последнюю минуту приёма: 23:59 или целое число часов после последней минуты соревнования, например {near}",
            )
        return {"hours": hours}


class Window(Control):
    """A deadline that counts from a moment not yet known."""

    widget = "parts"
    parts = (("number", Text("days", "суток")), ("number", Text("or hours", "или часов")))

    def show(self, value: Any) -> list[str]:
        return [str((value or {}).get(unit, "")) for unit in ("days", "hours")]

    def read(self, *typed: str) -> Any:
        given = {
            unit: count
            for unit, each in zip(("days", "hours"), typed, strict=True)
            if (count := _whole(each)) is not None
        }
        if len(given) > 1:
            raise Invalid("give either days or hours", "укажите либо сутки, либо часы")
        return given or None
