"""What stays of a log's people once somebody's data has been taken out of its file."""

from pydantic import BaseModel

from qsojudge_domain.entries import Facts, Person
from qsojudge_domain.rules import Rules
from qsojudge_ingest.formats.log import Log

_ANY_AGE = 0, 200


AgeLimit = tuple[int, int]


def age_limits(rules: Rules) -> list[AgeLimit]:
    """The least and the greatest age of each eligibility rule."""
    return [(rule.min_age or 0, rule.max_age or _ANY_AGE[1]) for rule in rules.eligibility]


class Residue(BaseModel):
    sha256: str
    """Of the file as it was sent."""
    operators: list[Person] = []
    coaches: list[Person] = []
    """An empty person stands for one who was erased, so that their number stays."""
    email: str | None = None
    facts: Facts = Facts()
    age_limits: list[AgeLimit] = []
    """Those by which the facts were found."""

    def restore(self, log: Log, rules: Rules) -> None:
        log.header.operators, log.header.coaches, log.header.email = self.operators, self.coaches, self.email
        broken = [index for index, limit in enumerate(age_limits(rules)) if self._breaks(limit)]
        log.kept_facts = self.facts.model_copy(update={"breaks_age_limits": broken})

    def leaves_age_in_doubt(self, rules: Rules) -> bool:
        return Person() in self.operators and any(self._breaks(limit) is None for limit in age_limits(rules))

    def _breaks(self, limit: AgeLimit) -> bool | None:
        """None where that can no longer be known."""
        for index, known in enumerate([*self.age_limits, _ANY_AGE]):
            broken = index in self.facts.breaks_age_limits
            inner, outer = (limit, known) if broken else (known, limit)
            if outer[0] <= inner[0] and inner[1] <= outer[1]:
                return broken
        return None
