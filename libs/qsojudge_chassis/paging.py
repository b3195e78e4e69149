"""Long lists, a page at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, TypeVar

from fastapi import Depends, Query
from sqlmodel import Session, func, select
from sqlmodel.sql.expression import SelectOfScalar

from qsojudge_api.pages import Item, Page
from qsojudge_domain.callsigns import as_call

Row = TypeVar("Row")


@dataclass(frozen=True)
class Window:
    limit: int
    offset: int

    def of(self, items: Sequence[Item]) -> Page[Item]:
        return self.page(list(items[self.offset : self.offset + self.limit]), len(items))

    def of_query(self, session: Session, query: SelectOfScalar[Row], convert: Callable[[Row], Item]) -> Page[Item]:
        total = session.exec(select(func.count()).select_from(query.subquery())).one()
        return self.page(
            [convert(row) for row in session.exec(query.limit(self.limit).offset(self.offset)).all()], total
        )

    def page(self, items: list[Item], total: int) -> Page[Item]:
        end = self.offset + self.limit
        return Page(items=items, total=total, next_offset=end if end < total else None)


async def _window(
    limit: Annotated[int, Query(ge=1, le=1000)] = 100, offset: Annotated[int, Query(ge=0, le=10**9)] = 0
) -> Window:
    return Window(limit, offset)


async def _call_filter(call: Annotated[str, Query(max_length=40, description="Only this call.")] = "") -> str | None:
    return as_call(call) or None


Paging = Annotated[Window, Depends(_window)]
CallFilter = Annotated[str | None, Depends(_call_filter)]
