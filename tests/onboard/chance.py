"""Seeded numbers that are the same on every runtime."""


class Chance:
    def __init__(self, seed):
        self._state = seed + 1

    def below(self, limit):
        self._state = (self._state * 1103515245 + 12345) & 0xFFFFFFFFFFFF
        return (self._state >> 16) % limit

    def pick(self, choices):
        return choices[self.below(len(choices))]

    def bytes(self, count):
        return bytes([self.below(256) for _ in range(count)])
