"""What the processes that sawtwin starts have in common, on every system."""

import os
import subprocess
from typing import BinaryIO

#: Windows ignores sessions and groups as Popen takes them. These flags spare a child the terminal's Ctrl-C and
#: Ctrl-Break, and keep it from opening a console window. Elsewhere they are 0.
APART: int = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0) | getattr(subprocess, "CREATE_NO_WINDOW", 0)
#: Windows has no `os.nice`.
LOW_PRIORITY: int = getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)


def take_stdin() -> BinaryIO:
    """The pipe from the parent, moved to where no library finds it.

    On Windows a native library may look at stdin as it loads, and then waits for any thread that is reading it.
    """
    pipe = os.fdopen(os.dup(0), "rb")
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    return pipe
