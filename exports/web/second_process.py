"""Publish with the Japanese half made by a second process, which is this module.

It only saves time. Should it fail, the first process makes those files too, and reports the fault.
The second process reads the rules afresh, so this suits a command, and not a long-lived Calendar.
"""

import gc
import pickle
import subprocess
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path

from rollcal import Calendar
from rollcal.exports.web.publishing import SiteDraft, is_japanese, publish_site


def publish_in_two_processes(draft: SiteDraft, progress: Callable[[int, int], None]) -> list[Path]:
    second = _started(draft)
    if not second:
        return publish_site(draft, progress)

    @cache
    def its_files() -> dict[str, bytes]:
        answer, _ = second.communicate()
        return {} if second.returncode else dict(pickle.loads(answer))

    with second:
        try:
            return publish_site(
                draft, progress, lambda path: its_files().get(path) if is_japanese(path) else None
            )
        finally:
            second.kill()


def _started(draft: SiteDraft) -> subprocess.Popen[bytes] | None:
    corrections = draft.reference.corrections
    paths = [Path(path) for path in corrections.values() if path]
    if not all(path.is_dir() or path.is_file() for path in paths):
        return None  # a pipe cannot be read twice
    job = pickle.dumps((corrections, draft.root, draft.today, draft.base))
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, job.hex()],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
    except OSError:
        return None


def _make_japanese_half(job: bytes) -> dict[str, bytes]:
    corrections, root, today, base = pickle.loads(job)
    draft = SiteDraft(Calendar(**corrections), root, today, base)
    return {path: draft.content(path) for path in filter(is_japanese, draft.paths)}


if __name__ == "__main__":
    gc.disable()  # it frees little, and ends at once
    pickle.dump(_make_japanese_half(bytes.fromhex(sys.argv[1])), sys.stdout.buffer)
