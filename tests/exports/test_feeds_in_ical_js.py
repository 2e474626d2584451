"""Every published feed, as read by ical.js, the parser inside Thunderbird."""

import json
import os
import subprocess
from pathlib import Path

import pytest

from rollcal.exports import publish, to_ical
from support import ROOT, events_in, run, write

pytestmark = pytest.mark.client

READER = """
const ICAL = require("ical.js"), fs = require("fs"), read = {};
for (const path of process.argv.slice(1)) {
  const calendar = new ICAL.Component(ICAL.parse(fs.readFileSync(path, "utf8")));
  read[path] = calendar.getAllSubcomponents("vevent").map((each) => {
    const event = new ICAL.Event(each);
    return [event.uid, event.summary, event.description, `${event.startDate}`,
      event.duration.toSeconds()];
  });
}
console.log(JSON.stringify(read));
"""


def test_ical_js_reads_every_feed_whole(calendar):
    publish(calendar, "site", base_url="https://example.com/futures")
    write("site/timed.ics", to_ical(calendar, "gold", lang="ja", timed=True, reminders=[0, 3]))
    write("book.csv", 'contract,lots,account\ntsr20-202701,3,"a,b;c\\"')
    run("positions book.csv -o site/mine.ics")
    feeds = sorted(map(str, Path("site").rglob("*.ics")))
    modules = os.environ | {"NODE_PATH": str(ROOT / ".venv/node_modules")}
    read = json.loads(subprocess.check_output(["node", "-e", READER, *feeds], env=modules))

    for feed in feeds:
        assert 0 < len({uid for uid, *_ in read[feed]}) == Path(feed).read_bytes().count(b"\nUID:")
        assert all(
            title and text and 0 < seconds <= 86_400 for _, title, text, _, seconds in read[feed]
        )
    for feed in "site/feeds/ja/rubber.ics", "site/feeds/all-digest.ics", "site/mine.ics":
        assert read[feed] == [
            [uid, e.summary.value, e.description.value, str(e.dtstart.value), 86_400]
            for uid, e in events_in(feed).items()
        ]
