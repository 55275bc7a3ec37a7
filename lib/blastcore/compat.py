"""MicroPython's `const`, which its compiler folds by name and CPython lacks."""


def const(value: int) -> int:
    return value
