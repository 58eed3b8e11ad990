"""Tables in LaTeX, in which any text stays text."""

from collections.abc import Iterable, Sequence

Rows = Iterable[Sequence[str]]

_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "[": "{[}",
        "*": "{*}",
        "\n": " ",
        "\N{MINUS SIGN}": "$-$",
    }
)


def format_latex_table(
    caption: str, header: Sequence[str], rows: Rows, text_columns: int = 0
) -> str:
    """Format a table as a float for booktabs. The columns after `text_columns` align right."""

    def format_row(cells: Sequence[str]) -> str:
        return " & ".join(cell.translate(_ESCAPES) for cell in cells) + r" \\"

    alignment = ("l" * text_columns).ljust(len(header), "r")
    return "\n".join(
        [
            r"% Needs \usepackage{booktabs}.",
            r"\begin{table}",
            r"\centering\small",
            rf"\caption{{{caption.translate(_ESCAPES)}}}",
            rf"\begin{{tabular}}{{{alignment}}}",
            r"\toprule",
            format_row(header),
            r"\midrule",
            *map(format_row, rows),
            r"\bottomrule",
            r"\end{tabular}",
            "\\end{table}\n",
        ]
    )
