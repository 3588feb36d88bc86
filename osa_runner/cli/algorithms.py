"""`osa algorithms`."""

from osa_runner.cli import options as o
from osa_runner.cli.options import Format

_ON_FIGURES = (
    "The figures are those of the dissertation by Saxena (2023), which the manual describes."
)


def algorithms(format: o.FormatOption = Format.TABLE) -> None:
    """List the algorithms, with their parameters and defaults."""
    from osa_runner.cli.flags import with_flags
    from osa_runner.cli.output import paragraph, print_rows
    from osa_runner.services.algorithms import DEFAULT_ALGORITHM, list_algorithms
    from osa_runner.services.presentation import plain_text

    listed = list_algorithms()
    rows = list(listed.rows)
    for row in rows:
        row["help"] = {name: with_flags(text) for name, text in row["help"].items()}
    if format != Format.TABLE:
        print_rows(rows, listed.names, format)
        return
    meanings: dict[tuple[str, str], None] = {}
    for row in rows:
        default = " (the default of `osa solve`)" if row["name"] == DEFAULT_ALGORITHM else ""
        print(f"{row['name']}{default}")
        paragraph(row["summary"], indent=4)
        if row["params"]:
            paragraph(f"parameters: {plain_text(row['params'])}", indent=4)
        if row["budget"]:
            paragraph(f"budget: {row['budget']}", indent=4)
        meanings |= dict.fromkeys(row["help"].items())
    print()
    paragraph(_ON_FIGURES)
    print()
    table = [{"parameter": name, "meaning": text} for name, text in sorted(meanings)]
    print_rows(table, ("parameter", "meaning"), format)
