"""Publish the site over its last edition, which a git branch keeps, and push the new one.

Nothing is pushed if the last edition cannot be fetched, or if the new one would hold less.
"""

import argparse
import re
import shutil
import subprocess
import sys
from datetime import date
from pathlib import Path

import rollcal
from rollcal import clock, exports

BRANCH = "published"
# Deployed, but not kept in the branch: it is large, and can be fetched again.
RUNTIME = "runtime"
# Left behind by the first run, so that a branch deleted since is not taken for a first run.
MARK = "published-before"
# More of a feed's coming events than this, cancelled at once, is more likely a fault than a change.
MOST_CANCELLED = 0.25

_EVENT = re.compile(r"BEGIN:VEVENT\r\n(.*?)END:VEVENT", re.DOTALL)
_FIELD = re.compile(r"^(UID|DTSTART|STATUS)[^:]*:(.*)\r", re.MULTILINE)


class Failure(Exception):
    pass


def git(folder: Path, *arguments: str) -> str:
    identity = "-c", "user.name=rollcal", "-c", "user.email=rollcal@example.invalid"
    command = ["git", "-C", str(folder), *identity, "-c", "core.autocrlf=false", *arguments]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise Failure(f"git {arguments[0]} failed: {done.stderr.strip()}")
    return done.stdout


def fetch_last_edition(remote: str, folder: Path, afresh: bool) -> None:
    if folder.exists() and any(folder.iterdir()):
        raise Failure(f"{folder} is not empty. Give a new folder.")
    folder.mkdir(parents=True, exist_ok=True)
    git(folder, "init", "--quiet")
    known = git(folder, "ls-remote", remote).split()
    if f"refs/heads/{BRANCH}" in known:
        git(folder, "fetch", "--quiet", "--depth=1", remote, f"refs/heads/{BRANCH}")
        git(folder, "checkout", "--quiet", "--detach", "FETCH_HEAD")
    elif f"refs/tags/{MARK}" in known and not afresh:
        raise Failure(
            f"The branch {BRANCH} is gone, and with it the record of which dates have moved. "
            "Restore it, or allow less to start afresh."
        )


def coming_events(folder: Path, today: date) -> dict[Path, dict[str, bool]]:
    """For each feed, the UIDs from today on, each with whether it still stands."""
    feeds = {}
    for path in (folder / "feeds").rglob("*.ics"):
        text = path.read_bytes().decode(errors="replace").replace("\r\n ", "")
        events = (dict(_FIELD.findall(event)) for event in _EVENT.findall(text))
        feeds[path.relative_to(folder)] = {
            event.get("UID", ""): event.get("STATUS") != "CANCELLED"
            for event in events
            if event.get("DTSTART", "") >= f"{today:%Y%m%d}"
        }
    return feeds


def check_nothing_is_lost(
    before: dict[Path, dict[str, bool]], after: dict[Path, dict[str, bool]]
) -> None:
    for feed, events in before.items():
        standing = [uid for uid, stands in events.items() if stands]
        lost = [uid for uid in standing if not after.get(feed, {}).get(uid)]
        if len(lost) > max(3, MOST_CANCELLED * len(standing)):
            raise Failure(
                f"{feed} would lose {len(lost)} of its {len(standing)} coming events, such as "
                f"{lost[0]}. Check the rules; if that is meant, allow less."
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("remote", help="the git repository that keeps the site")
    parser.add_argument("folder", type=Path, help="a new folder, in which the site is left")
    parser.add_argument("--base-url", required=True)
    parser.add_argument("--rules")
    parser.add_argument("--runtime", type=Path, help="the folder that fetch_python.py has filled")
    parser.add_argument("--on", type=date.fromisoformat, default=clock.today())
    parser.add_argument("--allow-less", action="store_true")
    given = parser.parse_args()
    remote = str(Path(given.remote).resolve()) if Path(given.remote).exists() else given.remote

    fetch_last_edition(remote, given.folder, given.allow_less)
    before = coming_events(given.folder, given.on)
    if given.runtime:
        shutil.copytree(given.runtime, given.folder / RUNTIME)
    calendar = rollcal.Calendar(rules=given.rules or None)
    changed = exports.publish(calendar, given.folder, on=given.on, base_url=given.base_url)
    if not given.allow_less:
        check_nothing_is_lost(before, coming_events(given.folder, given.on))
    # Even if nothing has changed: each deployment needs a commit of its own.
    git(given.folder, "add", "--all", "--", ".", f":!{RUNTIME}")
    message = f"Publish the calendar of {given.on}"
    git(given.folder, "commit", "--quiet", "--allow-empty", "--message", message)
    mark = [] if before else [f"+HEAD:refs/tags/{MARK}"]
    git(given.folder, "push", "--quiet", "--atomic", remote, f"HEAD:refs/heads/{BRANCH}", *mark)
    print(f"Files changed: {len(changed)}.")


if __name__ == "__main__":
    try:
        main()
    except (Failure, rollcal.RollcalError) as failure:
        sys.exit(f"Nothing was published. {failure}")
