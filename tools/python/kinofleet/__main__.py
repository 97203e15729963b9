"""`python -m kinofleet` is the command line, which the package carries without `render` and `view`."""
import os
import pathlib
import sys

program = pathlib.Path(__file__).with_name("kinofleet")
# So that a config's "python3" is this one, which has the package.
os.environ["PATH"] = os.path.dirname(sys.executable) + os.pathsep + os.environ.get("PATH", os.defpath)
os.execv(program, [str(program), *sys.argv[1:]])
