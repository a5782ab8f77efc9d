"""The reports in Chromium: `make test-browser`. Pictures of them go to build/browser."""

import base64
import json
import os
import subprocess

import pytest
import shaleflow
from harness import OUT
from synthetic_field import MONEY, NAME, SIZE, fit, fit_field, write_history

# Chromium's sandbox does not start for root or in most containers. It opens only our own files.
CHROMIUM = """chromium --headless --no-sandbox --disable-gpu --disable-background-networking
    --disable-component-update --no-first-run --remote-debugging-pipe""".split()
# What a reader would take for broken: text that runs over the page or over other text in a chart.
LAYOUT_FAULTS = """(() => {
  const faults = [], page = document.documentElement;
  const box = element => element.getBoundingClientRect();
  if (page.scrollWidth > page.clientWidth) faults.push("the page scrolls sideways");
  for (const table of document.querySelectorAll(".table"))
    if (innerWidth > 1000 && table.scrollWidth > table.clientWidth + 1)
      faults.push("too wide: " + table.innerText.slice(0, 60));
  for (const svg of document.querySelectorAll("figure svg")) {
    const texts = [...svg.querySelectorAll("text")], frame = box(svg);
    if (frame.height < 60 || svg.querySelectorAll("path").length < 5) faults.push("an empty chart");
    texts.forEach((text, i) => {
      const a = box(text);
      if (a.left < frame.left - 2 || a.right > frame.right + 2)
        faults.push("cut off: " + text.textContent);
      for (const other of texts.slice(0, i)) {
        const b = box(other), across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
        if (across > 3 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4)
          faults.push("overlap: " + text.textContent + ", " + other.textContent);
      }
    });
  }
  return faults;
})()"""


class Tab:
    """Speaks the DevTools protocol through two pipes."""

    def __init__(self, process):
        self.process, self.events, self.pending, self.session = process, [], b"", {}
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self.session = self.call("Target.attachToTarget", targetId=target, flatten=True)
        for domain in "Page", "Log", "Network":
            self.call(f"{domain}.enable")

    def receive(self):
        while b"\0" not in self.pending:
            more = os.read(self.process.stdout.fileno(), 1 << 20)
            assert more, "Chromium has ended"
            self.pending += more
        message, _, self.pending = self.pending.partition(b"\0")
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method, **params):
        message = {"id": 1, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        while "id" not in (answer := self.receive()):
            pass
        return answer["result"]

    def evaluate(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        return answer["result"]["value"]

    def seen(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]

    def open(self, address, picture):
        """Checks the page on a phone and on a desk, and returns its text."""
        self.events.clear()
        assert "errorText" not in self.call("Page.navigate", url=address)
        while not self.seen("Page.loadEventFired"):
            self.receive()
        for width in 400, 1100:
            size = dict(width=width, height=800, deviceScaleFactor=1, mobile=False)
            self.call("Emulation.setDeviceMetricsOverride", **size)
            assert self.evaluate(LAYOUT_FAULTS) == []
        assert [sent["request"]["url"] for sent in self.seen("Network.requestWillBeSent")] == [
            address
        ]
        assert not self.seen("Log.entryAdded") and self.evaluate("document.scripts.length") == 0
        image = self.call("Page.captureScreenshot", captureBeyondViewport=True)["data"]
        (OUT / "build" / "browser").mkdir(parents=True, exist_ok=True)
        (OUT / "build" / "browser" / f"{picture}.png").write_bytes(base64.b64decode(image))
        return self.evaluate("document.body.innerText")


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    """Chromium reads from file 3 and writes to 4. It resolves no host, and cannot hang the test."""
    command = ["timeout", "240", *CHROMIUM, "--host-resolver-rules=MAP * ~NOTFOUND"]
    command.append(f"--user-data-dir={tmp_path_factory.mktemp('chromium')}")
    shell = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", *command]
    with subprocess.Popen(
        shell, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
    ) as process:
        try:
            yield Tab(process)
        finally:
            process.terminate()


def test_a_refitted_well(tab, tmp_path):
    for months in 12, 13:
        history = write_history(tmp_path / "well.csv", months)
        (tmp_path / "name.opts").write_text(f"-name '1{NAME}'\n")
        options = ["-options_file", tmp_path / "name.opts", "-history", history, *SIZE, *MONEY]
        summary = fit(tmp_path / "out", *options)
    for units in "metric", "field":
        text = tab.open(
            shaleflow.read_fit(tmp_path / "out").report(units).as_uri(), f"well_{units}"
        )
    assert tab.evaluate("document.querySelector('h1').innerText") == f"1{NAME}"
    remaining = (f"{gas / 1000:,.0f}" for gas in summary["remaining"].values())
    assert "\t".join(["Remaining at 2021-02-01", *remaining]) in text
    assert f"\t{summary['npv']['p50'] / 1e6:.3g}" in text
    said = [summary["future"], summary["decline"]["convention"], *summary["audit"]]
    for words in said + summary["change"]["summary"]:
        assert " ".join(words.split()) in text


def test_a_field_and_its_links(tab, tmp_path):
    summary = fit_field(tmp_path)
    for units in "metric", "field":
        text = tab.open(
            shaleflow.read_fits(tmp_path / "out").report(units).as_uri(), f"field_{units}"
        )
    assert "\t".join(f"{gas / 1000:,.0f}" for gas in summary["remaining"].values()) in text
    assert "=south" in text and "'=south" not in text and "oil well" in text
    links = tab.evaluate("Object.fromEntries([...document.links].map(a => [a.innerText, a.href]))")
    assert list(links) == ["-A 1H", "long", "oil", "young"]
    assert tab.open(links["-A 1H"], "linked").startswith("-A 1H")
    assert "Status: oil well" in tab.open(links["oil"], "oil")
