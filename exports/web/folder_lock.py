"""One run at a time in a folder. The system lets go of the lock even if a run is killed."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rollcal.errors import RollcalError
from rollcal.files import cannot_write

SECONDS_TO_WAIT = 300
_SECONDS_UNTIL_STALE = 3600
_PAUSE = 0.2


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    deadline = time.monotonic() + SECONDS_TO_WAIT
    try:
        folder.mkdir(parents=True, exist_ok=True)
        while (lock := _lock(folder)) is None:
            if time.monotonic() > deadline:
                raise RollcalError(
                    "Another run is still publishing into {folder}. Let it end, and try again. "
                    "If none is, delete the file .rollcal.lock in that folder.",
                    folder=folder,
                )
            time.sleep(_PAUSE)
    except OSError as error:
        raise cannot_write(folder, error) from None
    try:
        yield
    finally:
        os.close(lock)


def _lock(folder: Path) -> int | None:
    """Returns a descriptor that holds the lock until it is closed, or None if another does."""
    if sys.platform == "win32":
        path = folder / ".rollcal.lock"
        with suppress(OSError):  # a power cut leaves the file behind
            if time.time() - path.stat().st_mtime > _SECONDS_UNTIL_STALE:
                path.unlink()
        with suppress(FileExistsError):
            return os.open(path, os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
        return None
    import fcntl

    lock = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(lock)
        return None
    except OSError:
        pass  # a network drive may have no locks
    return lock
