"""The results: Markdown for people, and the same rows as JSON."""

import json
import statistics
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from .shots import Unavailable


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

    def add_geometric_means(self, labels: list[Any], headings: list[str], rows: Iterable[list[Any]]) -> None:
        """Says over how many rows, when some have no figure."""
        rows = list(rows)
        cells = labels + [None] * (len(self.formats) - len(labels))
        for heading in headings:
            column = list(self.formats).index(heading)
            values = [row[column] for row in rows if isinstance(row[column], float) and row[column] > 0]
            if values:
                mean = statistics.geometric_mean(values)
                partial = f"{self.formats[heading].format(mean)} ({len(values)} of {len(rows)})"
                cells[column] = mean if len(values) == len(rows) else partial
        self.add(*cells)

    def markdown(self) -> str:
        def text(cell: Any, form: str) -> str:
            if cell is None:
                return ""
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
