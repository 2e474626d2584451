"""Rewrite the tables of docs/columns.md from calendar_core/columns.csv."""

from pathlib import Path

from rollcal.records import KEYS, definitions

PAGE = Path(__file__).parent.parent / "docs" / "columns.md"


def page() -> str:
    lines = [PAGE.read_text(encoding="utf-8").partition("\n## ")[0]]
    for query, columns in definitions().items():
        key = ", ".join(f"`{name}`" for name in KEYS.get(query, ()))
        lines += [f"## {query}", "", *([f"Key: {key}.", ""] if key else [])]
        lines += ["| Column | Type | Meaning |", "|---|---|---|"]
        for name, kind, option, meaning in columns:
            only = f"With `--{option}`. " if option else ""
            lines.append(f"| `{name}` | {kind} | {only}{meaning} |")
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
