"""The results: Markdown for people, and the same rows as JSON."""

import json
import statistics
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from .shots import Unavailable


@dataclass
class Figure:
    """A number with a remark on how it was found."""

    value: float
    note: str


def number_in(cell: Any) -> float | None:
    value = cell.value if isinstance(cell, Figure) else cell
    return value if isinstance(value, float) else None


@dataclass
class Table:
    title: str
    method: str
    formats: dict[str, str]  # For each column's heading, the format of its figures.
    rows: list[list[Any]] = field(default_factory=list)

    def add(self, *cells: Any) -> None:
        self.rows.append([*cells, *[None] * (len(self.formats) - len(cells))])

    @contextmanager
    def attempt(self, *labels: Any) -> Iterator[None]:
        """A renderer that fails gets a row that says so."""
        try:
            yield
        except Unavailable as failure:
            self.add(*labels, f"no result: {failure}")

    def add_results(self, results: Mapping[str, Sequence[Any] | Unavailable]) -> None:
        for name, cells in results.items():
            self.add(name, *([f"no result: {cells}"] if isinstance(cells, Unavailable) else cells))

    def add_summary(
        self,
        labels: list[Any],
        headings: list[str],
        rows: Iterable[list[Any]],
        summarise: Callable[[list[float]], float] = statistics.geometric_mean,
    ) -> None:
        """Says over how many rows, when some have no figure."""
        rows = list(rows)
        cells = labels + [None] * (len(self.formats) - len(labels))
        for heading in headings:
            column = list(self.formats).index(heading)
            if values := [value for row in rows if (value := number_in(row[column])) and value > 0]:
                partial = "" if len(values) == len(rows) else f"{len(values)} of {len(rows)}"
                cells[column] = Figure(summarise(values), partial)
        self.add(*cells)

    def markdown(self) -> str:
        def text(cell: Any, form: str) -> str:
            if cell is None:
                return ""
            if isinstance(cell, Figure):
                return form.format(cell.value) + (f" ({cell.note})" if cell.note else "")
            return cell.replace("|", "\\|") if isinstance(cell, str) else form.format(cell)

        lines = [list(self.formats), ["---"] * len(self.formats)]
        lines += [list(map(text, row, self.formats.values())) for row in self.rows]
        body = "\n".join(f"| {' | '.join(line)} |" for line in lines)
        return f"### {self.title}\n\n{self.method}\n\n{body}\n"


class Results:
    """Each part has files of its own, so that running one again leaves the others' results."""

    def __init__(self, stem: Path, conditions: dict[str, Any]) -> None:
        self.stem = stem
        self.conditions = conditions
        self.tables: list[Table] = []

    def table(self, title: str, method: str, formats: dict[str, str]) -> Table:
        self.tables.append(Table(title, method, formats))
        return self.tables[-1]

    def markdown(self) -> str:
        return "\n".join(table.markdown() for table in self.tables)

    def save(self) -> None:
        data = {"version": 1, "conditions": self.conditions, "tables": [asdict(t) for t in self.tables]}
        self.stem.with_suffix(".json").write_text(json.dumps(data, indent=1))
        self.stem.with_suffix(".md").write_text(self.markdown())
