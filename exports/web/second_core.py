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


def publish_on_two_cores(draft: SiteDraft, progress: Callable[[int, int], None]) -> list[Path]:
    corrections = draft.reference.corrections
    if any(
        path and not Path(path).is_dir() and not Path(path).is_file()
        for path in corrections.values()
    ):
        return publish_site(draft, progress)  # a pipe cannot be read twice
    job = pickle.dumps((corrections, draft.root, draft.today, draft.base))
    with subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, job.hex()],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as second:

        @cache
        def its_files() -> dict[str, bytes]:
            answer, _ = second.communicate()
            return {} if second.returncode else dict(pickle.loads(answer))

        try:
            return publish_site(
                draft, progress, lambda path: its_files().get(path) if is_japanese(path) else None
            )
        finally:
            second.kill()


def _make_japanese_half(job: bytes) -> dict[str, bytes]:
    corrections, root, today, base = pickle.loads(job)
    draft = SiteDraft(Calendar(**corrections), root, today, base)
    return {path: draft.content(path) for path in filter(is_japanese, draft.paths)}


if __name__ == "__main__":
    gc.disable()  # it frees little, and ends at once
    pickle.dump(_make_japanese_half(bytes.fromhex(sys.argv[1])), sys.stdout.buffer)
