"""Records the types that a program's functions meet. It runs inside that program.

It never calls the program's code, so it looks at objects only through the slots of builtin types.
It catches no exception that it did not cause: a signal handler may raise one at any point.
"""
