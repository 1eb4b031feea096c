"""`python -m stubwright`. CMake runs this file by its path, with any interpreter."""

import os
import sys

if __name__ == "__main__":
    if not __package__:
        sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

    from stubwright.launcher import main

    main()
