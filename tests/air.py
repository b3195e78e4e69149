"""Builds the logs of a small contest QSO by QSO, so that a test shows only what matters to its rule."""

from collections import defaultdict

from contests import Played


def operator(born=1980, rank="1", licence=1, names="Образцов, Пётр, Петрович"):
    return f"OPERATORS: {names}, {born}, {rank}, , {licence}"


def crew(*born):
    surnames = ("Первов", "Второв", "Третьяков", "Четвериков")
    return [
        "CATEGORY-OPERATOR: MULTI-OP",
        *(operator(year, names=f"{name}, Иван, Ильич") for name, year in zip(surnames, born, strict=False)),
    ]


class Air:
    def __init__(self, contest, sends, on):
        """`sends` is what stations send unless told otherwise, with `#` for the serial; `on` is frequency and mode."""
        self.contest, self.on = contest, on
        self.sends = defaultdict(lambda: sends)
        self.headers, self.lines, self.serials = defaultdict(list), defaultdict(list), defaultdict(int)

    def station(self, call, *header, sends=None):
        self.headers[call] += header
        self.sends[call] = sends or self.sends[call]
        return self

    def qso(self, one, other, at=0, on=None, *, their_time=None, their_on=None, copied=None, call=None, confirmed=True):
        """`copied` and `call` are what `one` wrote in place of the right exchange and call."""
        on, sent, answer = on or self.on, self._next(one), self._next(other)
        self.lines[one].append(f"{at:+} {on} {sent} {call or other} {copied or answer}")
        if confirmed:
            self.lines[other].append(
                f"{at if their_time is None else their_time:+} {their_on or on} {answer} {one} {sent}"
            )
        return self

    def run(self, call, good, bad=0, no_log=0, at=0, on=None):
        """QSOs with check logs: good ones, ones with a miscopied call, and ones with stations that send no log."""
        for number in range(good + bad + no_log):
            partner = f"RZ3D{chr(65 + number // 26)}{chr(65 + number % 26)}"
            if number >= good + bad:
                self.qso(call, f"DL{number % 10}{'XYZ'[number // 10] * 3}", at, on, confirmed=False)
                continue
            self.headers[partner] = ["CATEGORY: CHECKLOG"]
            self.qso(call, partner, at, on, call=f"{partner}X" if number >= good else None)
        return self

    def judged(self, rulings=()):
        return Played(self.contest, {call: self.headers[call] + lines for call, lines in self.lines.items()}, rulings)

    def _next(self, call):
        self.serials[call] += 1
        return self.sends[call].replace("#", f"{self.serials[call]:03}")


def field_of(air, prefix, size, *header):
    """Entrants with 1, 2, 3… QSOs. Gives their calls, best first."""
    calls = [f"{prefix}A{chr(65 + number)}" for number in range(size)]
    for number, call in enumerate(calls):
        air.station(call, *header).run(call, size - number)
    return calls


def awards(played, table):
    return [
        row.awards
        for each in (*played.results.standings, *played.results.teams)
        if each.id == table
        for row in each.rows
    ]


def tables_of(played, call):
    return {table.id for table in played.results.standings if any(row.call == call for row in table.rows)}
