"""A person at the console, in real Chromium."""

import base64
import shutil

from tests import needs

PATIENCE_MILLISECONDS = 90_000
LAPTOP, TABLET = {"width": 1366, "height": 768}, {"width": 768, "height": 1024}
PHONE = {"width": 375, "height": 700}
_PROGRAMS = "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"
_QUIET = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
    "--disable-quic",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
)
# A notice would otherwise expire, with its Undo, while a test is held up on a busy machine.
_KEEP_NOTICES = r"""const later = setTimeout;
setTimeout = (...given) => {
  const caller = new Error().stack.split("\n")[2];
  return caller?.includes("/notices.js") ? 0 : later(...given);
};"""
_GO = """(address) => {
  history.pushState(null, "", address);
  dispatchEvent(new HashChangeEvent("hashchange"));
}"""
_DRAGGED_FILES = """(files) => {
  const dragged = new DataTransfer();
  for (const [name, text] of files) {
    dragged.items.add(new File([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))], name));
  }
  return dragged;
}"""


def launch(playwright):
    """The headless shell comes first: a whole browser takes twice the CPU."""
    found = next(filter(None, map(shutil.which, _PROGRAMS)), None) or needs.missing("Chromium is not on PATH")
    return playwright.chromium.launch(executable_path=found, args=_QUIET)


def expect(locator):
    return needs.module("playwright.sync_api").expect(locator)


class Visitor:
    def __init__(self, browser, url, viewport=LAPTOP):
        self.url, self.problems = url, []
        window = browser.new_context(viewport=viewport, locale="en-GB", reduced_motion="reduce")
        self.page = window.new_page()
        self.page.add_init_script(_KEEP_NOTICES)
        self.page.set_default_timeout(PATIENCE_MILLISECONDS)
        self.page.on("pageerror", lambda error: self.problems.append(error.stack or error.message))
        self.page.on("console", self._logged)
        self.page.on("request", self._requested)

    def sign_in(self, secret, place="inbox"):
        self.page.goto(f"{self.url}/#/{place}")
        self.page.get_by_label("API key").fill(secret)
        self.page.keyboard.press("Enter")
        self._arrive()

    def go(self, place):
        self.page.evaluate(_GO, f"#/{place}")
        self._arrive()

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def heading(self, name):
        return self.page.get_by_role("heading", name=name, exact=True)

    def link(self, name):
        return self.page.get_by_role("link", name=name, exact=True)

    def region(self, name):
        return self.page.get_by_role("region", name=name, exact=True)

    def row(self, text):
        return self.page.get_by_role("row").filter(has_text=text)

    def answer(self, verb, fields=None):
        """Fill in the open dialog, by the labels of its text fields, and press its button."""
        dialog = self.page.get_by_role("dialog")
        for label, value in (fields or {}).items():
            dialog.get_by_label(label, exact=True).fill(value)
        dialog.get_by_role("button", name=verb, exact=True).click()
        expect(dialog).to_have_count(0)

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def drop(self, files):
        """`files` is {name: bytes}."""
        encoded = [[name, base64.b64encode(data).decode()] for name, data in files.items()]
        event = {"dataTransfer": self.page.evaluate_handle(_DRAGGED_FILES, encoded)}
        self.page.dispatch_event("main", "dragenter", event)
        expect(self.page.locator(".veil")).to_be_visible()
        self.page.dispatch_event(".veil", "drop", event)

    def drag(self, box, page):
        """Drag from corner to corner of a box, given in the pixels of the first page."""
        paper = self.page.locator(".paper").first.bounding_box()
        scale, mouse = paper["width"] / page.width, self.page.mouse
        mouse.move(paper["x"] + box.x1 * scale, paper["y"] + box.y1 * scale)
        mouse.down()
        mouse.move(paper["x"] + box.x0 * scale, paper["y"] + box.y0 * scale, steps=3)
        mouse.up()

    def _arrive(self):
        self.page.locator(".content main:not([inert]) h1").wait_for()

    def _logged(self, message):
        # Chromium logs each 4xx answer, and the console asks for some on purpose.
        if message.type == "error" and "responded with a status of 4" not in message.text:
            self.problems.append(message.text)

    def _requested(self, request):
        if not request.url.removeprefix("blob:").startswith(f"{self.url}/"):
            self.problems.append(f"asked another site for {request.url}")
