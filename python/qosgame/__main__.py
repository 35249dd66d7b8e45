"""The `qosgame` command."""

import os
import signal
import sys
from typing import NoReturn

from . import _native


def main() -> NoReturn:
    # The command answers Ctrl-C itself.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Its output is flushed, and HiGHS may still be running.
    os._exit(_native.main(["qosgame", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
