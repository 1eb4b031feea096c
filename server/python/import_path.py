"""The `import_path` request: the folders in which the interpreter looks for packages."""

from __future__ import annotations

import os
import sys

from .attributes import Facts


def answer(request: Facts) -> Facts:
    return {"folders": [os.path.abspath(folder) for folder in sys.path]}
