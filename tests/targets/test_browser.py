"""The example page, in headless Chromium."""
import json
import os
import queue
import shutil
import subprocess
import threading
import unittest
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from project import CHECKOUT
from target import TargetTest

# Shows the example, waits for two pictures that differ, and then runs a second program.
OBSERVER = """<!doctype html><iframe src="index.html"></iframe><script type="module">
const tell = (report) => fetch("/", { method: "POST", body: JSON.stringify(report) });
const lit = () => {
  const canvas = frames[0].document.querySelector("canvas");
  if (canvas === null) return [];
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return [...data.keys()].filter((at) => at % 4 === 3 && data[at] > 0);
};
try {
  const pictures = new Map();
  while (pictures.size < 2) {
    await new Promise((resolve) => setTimeout(resolve, 50));
    const picture = lit();
    if (picture.length > 0) pictures.set(String(picture), picture.length);
  }
  let printed = "";
  await (await import("./main.mjs")).default({ args: ["x"], stdout: (text) => (printed += text) });
  tell({ pixels: Math.min(...pictures.values()), printed });
} catch (error) {
  tell({ error: String(error) });
}
</script>"""

SCRIPT = """
local depth = 0
local function runaway() depth = depth + 1 return 1 + runaway() end
print(..., io.open "note.txt":read "a", io.open "absent" == nil, select(2, pcall(runaway)):match "stack overflow")
print(depth >= 1000)
"""


class Browser(TargetTest):
    def test_the_example_draws_and_a_script_runs(self) -> None:
        shutil.copytree(CHECKOUT / "examples/browser", self.folder, dirs_exist_ok=True)
        self.write({"observer.html": OBSERVER, "main.lua": SCRIPT, "note.txt": "embedded"})
        self.luapp("build", "flock.lua", "--target", "wasm32")
        self.build("--embed", "note.txt")
        reports: queue.Queue[bytes] = queue.Queue()

        class Handler(SimpleHTTPRequestHandler):
            def do_POST(self) -> None:
                reports.put(self.rfile.read(int(self.headers["Content-Length"])))
                self.send_response(204)
                self.end_headers()

        with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=self.folder)) as server:
            threading.Thread(target=server.serve_forever, daemon=True).start()
            quiet = "gpu quic background-networking component-update sync".split()
            command = ["chromium", "--headless", "--no-first-run", *(f"--disable-{what}" for what in quiet)]
            command += [f"--user-data-dir={self.scratch / 'browser'}"]
            command += ["--no-sandbox"] if os.geteuid() == 0 else []
            command.append(f"http://127.0.0.1:{server.server_port}/observer.html")
            with subprocess.Popen(command, stderr=subprocess.DEVNULL) as browser:
                try:
                    report = json.loads(reports.get(timeout=120))
                finally:
                    browser.terminate()
                    server.shutdown()
        self.assertEqual(report.get("printed"), "x\tembedded\ttrue\tstack overflow\ntrue\n", report)
        self.assertGreater(report["pixels"], 1000)


if __name__ == "__main__":
    unittest.main()
