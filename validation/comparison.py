"""One published figure beside ours."""

from typing import NamedTuple


class Comparison(NamedTuple):
    """`error` is (ours − published) / `scale`, where no scale means the published value."""

    case: str
    published: float
    ours: float
    tolerance: float | None
    scale: float | None = None

    @property
    def error(self) -> float:
        return (self.ours - self.published) / abs(self.scale or self.published)

    @property
    def met(self) -> bool:
        return self.tolerance is None or abs(self.error) <= self.tolerance


def table(head: list[str], rows: list[list[str]]) -> str:
    """Markdown."""
    return "\n".join(f"| {' | '.join(row)} |" for row in [head, ["---"] * len(head), *rows]) + "\n"
