"""What stays of a log's people once somebody's data has been taken out of its file."""

from pydantic import BaseModel

from qsojudge_domain.entries import Facts, Person
from qsojudge_ingest.formats.log import Log


class Residue(BaseModel):
    sha256: str
    """Of the file as it was sent."""
    operators: list[Person] = []
    coaches: list[Person] = []
    """An empty person stands for one who was erased, so that their number stays."""
    email: str | None = None
    facts: Facts = Facts()

    def restore(self, log: Log) -> None:
        log.header.operators, log.header.coaches, log.header.email = self.operators, self.coaches, self.email
        log.kept_facts = self.facts
