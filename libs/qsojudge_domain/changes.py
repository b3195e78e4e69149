"""The changes that can mend a log's slip. Diagnoses look for them, rulings make them, and the simulator plants them."""

from dataclasses import dataclass

from qsojudge_domain.rules import Rules
from qsojudge_domain.rules.exchange import ExchangeField
from qsojudge_domain.rulings import Mend

Value = int | str


@dataclass(frozen=True)
class Change:
    kind: str
    """Of the flag that proposes it."""
    key: str
    """Where a `Mend` holds its value."""
    column: str
    partner_column: str
    """Where the partner's line says what `column` should hold."""
    field: ExchangeField | None = None

    def mend(self, value: Value) -> Mend:
        return Mend.model_validate({self.key: value, "field": self.field and self.field.key})

    def value_in(self, mend: Mend) -> Value:
        value: Value = getattr(mend, self.key)
        return value

    def suggests(self, mend: Mend) -> dict[str, Value]:
        is_locator = self.field is not None and self.field.type == "locator"
        return {"locator": self.value_in(mend)} if is_locator else mend.model_dump(exclude_none=True)


CLOCK = Change("clock_offset", "minutes", "minute", "minute")
OWN_CALL = Change("own_call_doubted", "call", "entry", "call")
BAND = Change("band_doubted", "band", "band", "band")
MODE = Change("mode_doubted", "mode", "mode", "mode")


def changes(rules: Rules) -> list[Change]:
    """All that these rules allow. A serial is not constant, so no one value mends it."""
    kinds = {"locator": "own_locator_doubted"}
    sent = [
        Change(kinds.get(field.type, "own_exchange_doubted"), "value", field.sent, field.received, field)
        for field in rules.exchange
        if field.type != "serial"
    ]
    return [CLOCK, OWN_CALL, BAND, MODE, *sent]


def change_in(mend: Mend, rules: Rules) -> Change | None:
    """None if it names a field that the rules do not have."""
    fitting = (
        each for each in changes(rules) if getattr(mend, each.key) and (each.field and each.field.key) == mend.field
    )
    return next(fitting, None)
