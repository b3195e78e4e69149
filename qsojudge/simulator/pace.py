"""Keeps a made-up station within the rules' limits on band changes and operating time."""

from collections import Counter

from qsojudge_domain.bands import Band
from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.conditions import Selector
from qsojudge_domain.rules.entrants import Category
from qsojudge_domain.rules.limits import BandChanges, BandStay, OperatingTime


def may_fit(when: Selector, category: Category) -> bool:
    """By the category alone. Keeping a limit that does not apply does no harm."""
    return (category.kind or "single") in (when.kinds or ("single", "multi")) and category.id in (
        when.categories or (category.id,)
    )


class Pace:
    """The station has one signal, and takes no breaks."""

    def __init__(self, rules: Rules, category: Category) -> None:
        limits = [each for each in rules.all_limits if may_fit(each.when, category)]
        self._changes = [each for each in limits if isinstance(each, BandChanges)]
        self._stay = max((each.least for each in limits if isinstance(each, BandStay)), default=0)
        self._time = min((each.most for each in limits if isinstance(each, OperatingTime)), default=None)
        self.limited = bool(limits)
        """Then its lines must stay in the order of their times."""
        self.lingers = bool(self._stay) or any(each.per for each in self._changes)
        """It can change band again later, and until then waits to be called where it is."""
        self.band: Band | None = None
        self._since = self._first = 0
        self._made: Counter[tuple[int, int, int]] = Counter()

    def allows(self, band: Band, minute: int, tour: int) -> bool:
        if self.band is None or not self.limited:
            return True
        if self._time and minute - self._first >= self._time:
            return False
        return band == self.band or (
            minute - self._since >= self._stay
            and all(self._made[count] < self._changes[count[0]].most for count in self._counts(minute, tour))
        )

    def work(self, band: Band, minute: int, tour: int) -> None:
        if self.band is None:
            self._first = minute
        elif band != self.band and self._changes:
            self._made.update(self._counts(minute, tour))
        if band != self.band:
            self.band, self._since = band, minute

    def _counts(self, minute: int, tour: int) -> list[tuple[int, int, int]]:
        return [
            (number, minute // 60 * ("hour" in each.per), tour * ("tour" in each.per))
            for number, each in enumerate(self._changes)
        ]
