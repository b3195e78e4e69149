"""Where a station is, under a contest's own tables and groups."""

from functools import lru_cache
from typing import NamedTuple

from qsojudge_domain import callsigns, places
from qsojudge_domain.countries import Entity
from qsojudge_domain.rules.entrants import Places


class Place(NamedTuple):
    """All that a call alone tells."""

    call: str
    subject: str | None
    district: str | None
    country: str | None
    entity: str | None
    continent: str | None
    cq_zone: str | None
    foreign: bool
    locator: None = None


class Atlas:
    def __init__(self, rules: Places) -> None:
        self._rules, self.file = rules, places.countries(rules.countries)
        self._subjects = places.subjects(rules.subjects)
        self._group_of = {member: name for name, members in rules.groups.items() for member in members}
        rows = [each for each in self.file.entities.values() if rules.wae or not each.main_prefix.startswith("*")]
        rows += [Entity(each.name, each.continent, 0, each.prefixes[0]) for each in rules.added]
        self.entities = {each.name: each for each in rows}
        self.countries = {self._country_of(each): each for each in reversed(rows)}
        self.place_of = lru_cache(maxsize=500_000)(self._place_of)

    def _country_of(self, entity: Entity) -> str:
        return self._group_of.get(entity.name) or self.file.country_of(entity)

    def _place_of(self, call: str) -> Place:
        entity = self.file.entity_of(call, self._rules.wae)
        for added in self._rules.added:
            home, designator, _ = callsigns.place_parts(call)
            if entity and (designator or home).startswith(added.prefixes):
                entity = self.entities[added.name]._replace(cq_zone=entity.cq_zone)
        country, subject = entity and self._country_of(entity), self._subjects.of_call(call)
        return Place(
            call,
            subject.code if subject else None,
            subject.district if subject else None,
            country,
            entity and entity.name,
            entity and entity.continent,
            str(entity.cq_zone) if entity and entity.cq_zone else None,
            country not in (None, self._rules.home_country),
        )


@lru_cache(maxsize=8)
def atlas_of(rules: Places) -> Atlas:
    return Atlas(rules)
