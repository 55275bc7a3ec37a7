"""The board's files, as the storage that lib/ is given."""

import os


class Files:
    def __init__(self, folder: str) -> None:
        self._folder = folder + "/"
        try:
            os.mkdir(folder)
        except OSError:
            pass  # it is there, or the first write will tell

    def read(self, name: str, offset: int, count: int) -> bytes | None:
        try:
            with open(self._folder + name, "rb") as file:
                file.seek(offset)
                return file.read(count)
        except OSError as error:
            return None if error.args[0] == 2 else b""  # ENOENT; else it is there, and damaged

    def write(self, name: str, data: bytes, mode: str) -> None:
        with open(self._folder + name, mode) as file:
            file.write(data)

    def rename(self, old: str, new: str) -> None:
        os.rename(self._folder + old, self._folder + new)

    def size(self, name: str) -> int:
        try:
            return os.stat(self._folder + name)[6]
        except OSError:
            return 0
