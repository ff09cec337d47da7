"""The commands and their flags."""

import argparse
import codecs
import re
from collections.abc import Callable
from typing import Any, NoReturn

from kerntest.cli.terminal import printable
from kerntest.installation import VERSION

DEFAULT_NETWORK = "facebook/dinov2-small"
FILES = (
    "A file is CSV, TSV, JSON, ARFF, Parquet, Arrow, Feather, xlsx, .npy, .npz, HDF5, or one of "
    "Stata, SPSS or SAS. - is standard input, and FILE:NAME one sheet or array. Exit status: 0 on "
    "success, 2 for bad input, 3 for a fault of kerntest's own, and 1 only under --fail-on-reject."
)
#: The library's arguments, by the flags that stand for them.
FLAGS = {
    **{name: f"--{name}" for name in ("alpha", "given", "method", "resamples", "tolerance")},
    "counts": "--counts",
    "counts=": "--counts",
    "groups": "--group",
    "groups=False": "--no-group",
    "groups=(x_keys, y_keys)": "--key",
    "paired": "--paired",
    "paired=True": "--paired",
    "serial": "--serial",
    "serial=True": "--serial",
    "serial=False": "--no-serial",
    "k": "-k",
    "columns": "--columns",
    "known_params": "--known",
    "model": "--model",
    "models": "The list of candidates",
}


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings, allow_abbrev=False)  # a later flag would break a prefix

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"kerntest: {printable(message)}. See {self.prog} --help.\n")


def as_flags(text: str) -> str:
    """Make a message speak of flags, where the library's speak of arguments."""
    return re.sub(r"`([^`]+)`", lambda found: FLAGS.get(found[1], found[0]), text)


def parse(typed: list[str]) -> argparse.Namespace:
    """All that follows `reproduce` belongs to Snakemake, in its order, unless it asks for help."""
    if typed[:1] == ["reproduce"] and typed[1:] and {"-h", "--help"}.isdisjoint(typed):
        return argparse.Namespace(command="reproduce", passed=typed[1:])
    return build_parser().parse_args(typed)


def build_parser() -> Parser:
    parser = Parser(
        prog="kerntest",
        description="Kernel hypothesis tests on your own files.",
        epilog="Start with: kerntest compare before.csv after.csv",
    )
    parser.add_argument("--version", action="version", version=f"kerntest {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> Parser:
        return commands.add_parser(name, help=purpose, description=f"{purpose}.", epilog=FILES)

    compare = command("compare", "Tell whether samples differ, by how much, and where")
    _samples(compare, "two or more")
    _design(compare, "differ")
    compare.add_argument(
        "--paired", action="store_true", help="row i of both samples is one unit, measured twice"
    )
    compare.add_argument(
        "--key", metavar="COLUMN", help="pair the rows that have the same value here"
    )
    compare.add_argument(
        "--tolerance",
        type=_effect_size,
        metavar="T",
        help="test whether the difference is larger than T, on its scale from 0 to 1",
    )
    _method(compare, "auto")
    _images(compare)

    independence = command("independence", "Tell whether some columns depend on others")
    independence.add_argument("files", nargs=1, metavar="FILE")
    for flag, help_text in (("--x", "columns, joined by commas"), ("--y", "the other columns")):
        independence.add_argument(
            flag, action="append", required=True, metavar="COLUMNS", help=help_text
        )
    _design(independence, "depend")
    _method(independence, "auto")

    fit = command("fit", "Tell whether columns of numbers follow a distribution")
    fit.add_argument("files", nargs=1, metavar="FILE")
    fit.add_argument(
        "--model",
        required=True,
        metavar="NAME",
        help="a family of scipy.stats, such as norm, gamma or poisson, which is fitted to each "
        "column; or multivariate_normal, for all together",
    )
    fit.add_argument(
        "--known",
        type=_parameters,
        metavar="NAME=VALUE,...",
        help="parameters that are not to be fitted, such as loc=0",
    )
    _column_choice(fit)
    _resamples(fit)

    features = command("features", "Select the columns that differ most, and test each")
    features.description = (
        f"{features.description} To learn which columns differ, use `kerntest compare`: it usually "
        "finds more of them, and needs no -k."
    )
    _samples(features, "two")
    features.add_argument("-k", type=_at_least(1), required=True, help="how many to select")

    models = command("models", "Find the sample closest to the data, and those that are worse")
    models.add_argument("data", metavar="DATA", help="the real data")
    models.add_argument("files", nargs="+", metavar="CANDIDATE", help="each model's sample")
    _column_choice(models)
    _method(models, "rel_psi")
    _images(models)

    for each in (compare, independence, fit, features, models):
        _common(each)
    reproduce = commands.add_parser(
        "reproduce",
        help="Build the papers' figures, or the report on their claims",
        description="Run the pipeline in this folder, with any methods and config that it holds.",
        epilog="Other arguments go to Snakemake, whose exit status is passed on. Start with: "
        "kerntest reproduce figures/fig2.pdf --config scale=quick",
    )
    reproduce.add_argument("targets", nargs="+", metavar="TARGET", help="a figure, report or all")
    methods = commands.add_parser("methods", help="List the values of --method")
    methods.add_argument("--json", action="store_true", help="print one JSON object")
    return parser


def _samples(parser: Parser, count: str) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help=f"{count} files, or one with --by")
    parser.add_argument(
        "--by", metavar="COLUMN", help=f"split one file by a column of {count} values"
    )
    _column_choice(parser)


def _design(parser: Parser, verb: str) -> None:
    parser.add_argument(
        "--given",
        action="append",
        default=[],
        metavar="NAMES",
        help=f"allow for these columns, joined by commas: do the others still {verb}?",
    )
    parser.add_argument(
        "--counts",
        metavar="COLUMN",
        help="this says how many observations each row stands for",
    )
    grouping = parser.add_mutually_exclusive_group()
    grouping.add_argument(
        "--group",
        metavar="COLUMN",
        help="rows with the same value here are not independent, such as one person's; by "
        "default, an identifier that repeats",
    )
    grouping.add_argument(
        "--no-group",
        action="store_true",
        help="each row is an observation of its own, whatever it shares with another",
    )
    _resamples(parser)


def _resamples(parser: Parser) -> None:
    parser.add_argument(
        "--resamples",
        type=_at_least(1),
        metavar="B",
        help="how many give the p-value, which is at least 1/(1 + B)",
    )


def _column_choice(parser: Parser) -> None:
    for flag, help_text in (
        ("--columns", "test just these, joined by commas, even identifiers or dates"),
        ("--exclude", "leave these out"),
    ):
        parser.add_argument(flag, action="append", default=[], metavar="NAMES", help=help_text)


def _method(parser: Parser, default: str) -> None:
    parser.add_argument("--method", default=default, help=f"see `kerntest methods` ({default})")


def _images(parser: Parser) -> None:
    about = "In place of files, give folders or zip files of images."
    parser.add_argument_group("images", about).add_argument(
        "--network",
        metavar="NAME",
        help=f"what embeds them: a model on Hugging Face, or its folder ({DEFAULT_NETWORK})",
    )


def _common(parser: Parser) -> None:
    parser.add_argument(
        "--serial",
        action=argparse.BooleanOptionalAction,
        help="whether the rows are a series, in their order; by default the rows decide",
    )
    add = parser.add_argument
    add("--alpha", type=_fraction, default=0.05, help="the accepted chance of a false alarm (0.05)")
    add("--seed", type=_at_least(0), default=0, help="the source of all randomness (0)")
    add("--max-rows", type=_at_least(2), metavar="N", help="keep about N random rows of each file")

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object")
    add("--report", metavar="FILE.html", help="also write a self-contained page")
    add(
        "--fail-on-reject",
        action="store_true",
        help="exit with status 1 if something is found, a column is lost, or a file is doubled",
    )

    add = parser.add_argument_group(
        "reading files", "Each is found by itself if it can be."
    ).add_argument
    add(
        "--delimiter", type=_delimiter, metavar="CHARACTER", help="between cells; also tab or space"
    )
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or ,")
    add("--encoding", type=_encoding, metavar="NAME", help="of files that are not Unicode: cp1250")
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row is names")
    add("--skip-lines", type=_at_least(0), metavar="N", help="lines above the table")
    add(
        "--categorical",
        action="append",
        default=[],
        metavar="NAMES",
        help="columns of categories, whatever they hold, joined by commas",
    )
    add("--dates", choices=["dmy", "mdy"], help="how to read 01/02/2024")


def _at_least(least: int) -> Callable[[str], int]:
    def count(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"'{text}' is not a whole number of at least {least}")
        return int(text)

    return count


def _fraction(text: str) -> float:
    try:
        if 0 < float(text) < 1:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{text}' is not a number between 0 and 1")


def _effect_size(text: str) -> float:
    try:
        if 0 <= float(text) < 1:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{text}' is not an effect size from 0 to below 1, as 0.1 is")


def _parameters(text: str) -> dict[str, float]:
    pairs = (each.partition("=") for each in text.split(","))
    try:
        return {name.strip(): float(value) for name, _, value in pairs}
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not of the form loc=0,scale=1") from None


def _delimiter(text: str) -> str:
    character = {"tab": "\t", r"\t": "\t", "space": " "}.get(text, text)
    if len(character) != 1 or not character.isascii() or character in '"\r\n':
        raise argparse.ArgumentTypeError(f"'{text}' is not a single character, tab or space")
    return character


def _encoding(text: str) -> str:
    try:
        "".encode(text)
        return codecs.lookup(text).name
    except LookupError:
        raise argparse.ArgumentTypeError(f"'{text}' is not a known encoding") from None
