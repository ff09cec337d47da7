"""The command line. Tables and plots are imported only once the arguments are known."""

import importlib
import sys
import traceback
from collections.abc import Sequence

from kerntest.cli.arguments import as_flags, parse
from kerntest.cli.terminal import printable
from kerntest.errors import InputError

BAD_INPUT, OWN_FAULT, INTERRUPTED = 2, 3, 130


def main(argv: Sequence[str] | None = None) -> int:
    typed = list(sys.argv[1:] if argv is None else argv)
    arguments = parse(typed)
    arguments.typed = typed
    try:
        status: int = importlib.import_module(f"{__name__}.{arguments.command}").main(arguments)
        return status
    except KeyboardInterrupt:
        return INTERRUPTED
    except MemoryError:
        message = "Memory ran out. Test fewer rows with --max-rows, or fewer --columns."
    except InputError as error:
        message = as_flags(str(error))
    except SystemExit:
        raise
    except BaseException:  # a panic of Polars is no Exception
        return _own_fault()
    print(f"kerntest: {printable(message)}", file=sys.stderr)
    return BAD_INPUT


def _own_fault() -> int:
    traceback.print_exc()
    print(
        "kerntest: this is a fault in kerntest, and says nothing about your data. Please report it "
        "with the lines above.",
        file=sys.stderr,
    )
    return OWN_FAULT
