"""The `seriatim` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Run the command line, which Ctrl-C ends as it ends the binary."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["seriatim", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
