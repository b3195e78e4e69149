"""The call under which each entry is judged, once rulings have renamed, merged or voided entries."""

from collections.abc import Iterable

from qsojudge_domain.rulings import Ruling


class Renaming:
    """Files stay under the call that they came with, so that withdrawing a ruling needs nothing undone."""

    def __init__(self, filed: Iterable[str], rulings: Iterable[Ruling]) -> None:
        self.entries = {call: [call] for call in filed}
        """The calls of each entry's files, its own first."""
        self.aliases: dict[str, str] = {}
        """A former call to which an entry still answers."""
        self.was: dict[int, str] = {}
        """By the id of each such ruling that has its effect: the entry's call before it."""
        self._filed = set(self.entries)
        self._now = {call: call for call in self.entries}
        for ruling in rulings:
            if ruling.new_call or ruling.action == "void":
                self._carry_out(ruling)

    def judged(self, call: str) -> str:
        """For a call that an entry has, or once had."""
        return self._now.get(call, call)

    def filed(self, call: str) -> list[str]:
        return self.entries.get(call) or self.entries.get(self.judged(call)) or [call]

    def _carry_out(self, ruling: Ruling) -> None:
        old, new = self.judged(ruling.call), ruling.new_call or ""
        new = self.judged(new) if ruling.action == "merge" and new not in self.entries else new
        if old not in self.entries or (new and new != old and (new in self.entries) != (ruling.action == "merge")):
            return
        self.was[ruling.id], files = old, self.entries.pop(old)
        if new:
            self.entries.setdefault(new, []).extend(files)
            self._now = {call: new if now == old else now for call, now in self._now.items()}
            self._now |= {} if new in self._filed else {new: new}
            if ruling.to and new != old:
                self.aliases.setdefault(new, old)
