"""`python -m kinofleet` is the command line. The package's copy makes no videos."""
import os
import sys

from ._commands import PROGRAM, environment

os.execve(PROGRAM, [str(PROGRAM), *sys.argv[1:]], environment())
