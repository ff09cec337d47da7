"""A benchmark's tables, which the page and the LaTeX file share."""

from dataclasses import dataclass

from kerntest.study.bench.names import Names, as_text
from kerntest.study.bench.summary import Summary
from kerntest.study.plots._latex import escaped, tabular
from kerntest.study.report.comparisons import LEVEL_LIMIT
from kerntest.study.table import Row


@dataclass(frozen=True)
class Table:
    """Its texts are written as Matplotlib reads them."""

    caption: str
    header: list[str]
    rows: list[list[str]]

    @property
    def latex(self) -> str:
        return (
            "\\begin{table*}\n\\centering\\scriptsize\\setlength{\\tabcolsep}{3.5pt}\n"
            f"\\caption{{{escaped(self.caption)}}}\\smallskip\n"
            f"{tabular(self.header, self.rows)}\\end{{table*}}\n"
        )


def tables(summary: Summary, names: Names) -> dict[str, Table]:
    made = {"level": _level, "standings": _standings, "power": _power, "times": _times}
    return {key: make(summary, names) for key, make in made.items()}


def _level(summary: Summary, names: Names) -> Table:
    return Table(
        f"Type-I error of {names[summary['method']]} at α = {summary['alpha']:g}, with 95% "
        f"intervals. The level holds where the rate is shown to be at most {LEVEL_LIMIT}, and "
        "fails where it is shown to be higher.",
        ["Samples", "Trials", "Type-I error", "Level"],
        [
            [row["title"], str(row.get("trials", "")), _rate(row, 3), row["level"]]
            for row in summary["level_by_problem"]
        ],
    )


def _standings(summary: Summary, names: Names) -> Table:
    def cells(row: Row) -> list[str]:
        gap = ["", ""]
        if "gap" in row:
            lower, upper = map(_signed, row["gap_bounds"])
            gap = [
                f"{_signed(row['gap'])} ({lower}, {upper})",
                f"{row['wins']}/{row['ties']}/{row['loses']}",
            ]
        power = f"{row['power']:.2f} ({row['lower']:.2f}, {row['upper']:.2f})"
        rank = str(row["rank"] or "")
        return [names.label(row["method"]), row["level"], rank, str(row["answered"]), power, *gap]

    return Table(
        f"Mean power on {len(summary['power_by_problem'])} problems, with 95% intervals. A problem "
        "without an answer counts as 0, and a method whose level fails has no rank. The last two "
        f"columns give the lead of {names[summary['method']]} on the problems that both answered, "
        "and how many of those it wins, ties and loses.",
        ["Method", "Level", "Rank", "Answered", "Power", "Lead", "W/T/L"],
        list(map(cells, summary["standings"])),
    )


def _power(summary: Summary, names: Names) -> Table:
    rows = summary["power_by_problem"]
    has_published = any("published" in row for row in rows)

    def beside(power: float | None, outcome: str | None) -> str:
        return (
            ""
            if power is None
            else f"{power:.2f}" + (f" ({outcome[0].upper()})" if outcome else "")
        )

    def cells(row: Row) -> list[str]:
        best = row["rivals"].get(row["best_rival"], {})
        return [
            as_text(row["title"]),
            _rate(row, 2),
            names[row["best_rival"]] if best else "",
            beside(best.get("rejection_rate"), best.get("outcome")),
            *[beside(row.get("published"), row["against_published"])] * has_published,
        ]

    return Table(
        f"Power of {names[summary['method']]} on each problem, with 95% intervals. W, T and L say "
        "whether it wins, ties or loses, in two-sided tests at 5% with Holm's correction.",
        ["Problem", "Power", "Best rival", "Its power", *["Published"] * has_published],
        list(map(cells, rows)),
    )


def _times(summary: Summary, names: Names) -> Table:
    def cell(row: Row) -> str:
        if row["status"] != "done":
            return str(row["status"])
        milliseconds = float(format(1000 * (row["seconds"] or 0), ".2g"))
        return f"{row['rejection_rate']:.2f}" + (
            f" in {milliseconds:,g} ms" if milliseconds else ""
        )

    rows = summary["times"]
    return Table(
        "Power, and the median time of a test on one thread, by the sample size.",
        ["$n$", *map(names.__getitem__, dict.fromkeys(row["method"] for row in rows))],
        [
            [str(n), *(cell(row) for row in rows if row["n"] == n)]
            for n in dict.fromkeys(row["n"] for row in rows)
        ],
    )


def _rate(row: Row, digits: int) -> str:
    if row["status"] != "done":
        return str(row["status"])
    rate, lower, upper = (f"{row[key]:.{digits}f}" for key in ("rejection_rate", "lower", "upper"))
    return f"{rate} ({lower}, {upper})"


def _signed(gap: float) -> str:
    return f"{gap:+z.2f}".replace("-", "−")
