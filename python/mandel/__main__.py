"""The `mandel` command. It is the same code as the program that cargo builds."""

import signal
import sys

from . import _native


def main() -> None:
    # The command has a handler of its own, which would pass Ctrl-C on to Python's.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.run_command(["mandel", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
