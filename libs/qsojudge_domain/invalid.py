"""A value that a rules file, or a table in it, may not hold."""

from qsojudge_domain.text import Text


class Invalid(ValueError):
    def __init__(self, en: str, ru: str) -> None:
        super().__init__(en)
        self.text = Text(en, ru)
