"""Starts the recorder in every Python that has this folder on `PYTHONPATH`.

The command may start any Python, so this file is valid in the oldest, and leaves those alone.
"""

import os
import sys

PACKAGE = "_stubwright_recorder"

here = os.path.dirname(os.path.abspath(__file__))
sys.path[:] = [entry for entry in sys.path if os.path.abspath(entry) != here]

if sys.hexversion >= 0x03080000 and "STUBWRIGHT_TRACE" in os.environ:
    package = type(sys)(PACKAGE)
    package.__path__ = [os.path.dirname(here)]
    sys.modules[PACKAGE] = package
    wrote_no_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    __import__(PACKAGE + ".hooks")
    sys.dont_write_bytecode = wrote_no_bytecode
    # Out of sight, its modules are safe from tests that patch whatever they find loaded.
    for name in [name for name in sys.modules if name.startswith(PACKAGE)]:
        del sys.modules[name]
    package.hooks.start(os.environ["STUBWRIGHT_TRACE"])

# This file hides the interpreter's own `sitecustomize`, which must still run.
ours = sys.modules.pop(__name__)
try:
    __import__(__name__)
except ImportError as error:
    sys.modules[__name__] = ours
    if getattr(error, "name", __name__) != __name__:
        raise
