"""A request that is well formed, but does not fit the contest."""

from qsojudge_domain.text import Text


class Unfit(ValueError):
    def __init__(self, code: str, text: Text) -> None:
        super().__init__(text.en)
        self.code, self.text = code, text
