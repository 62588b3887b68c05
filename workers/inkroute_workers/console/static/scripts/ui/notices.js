// Short messages in the corner, and running an action so that its failure becomes one.
import { h } from "../core/dom.js";
import { showAgain } from "../core/router.js";
import { keyHint } from "./controls.js";
import { icon } from "./icons.js";
import { shortcuts } from "./shortcuts.js";

const MOST_AT_ONCE = 3;

// An undo outlasts the screen of its deed, so its key works on every screen.
const undoLast = shortcuts({ u: () => [...document.querySelectorAll(".notice .undo")].at(-1).click() });
addEventListener("keydown", (event) => {
  if (document.querySelector(".notice .undo") && !document.querySelector("dialog[open]")) undoLast(event);
});

/** A problem stays until it is dismissed, or newer messages push it out. `undo` is a click handler. */
export function notify(text, { problem = false, undo } = {}) {
  const list = document.getElementById("notices");
  const dismiss = h("button.bare", { "aria-label": "Dismiss", onclick: () => notice.remove() }, icon("close"));
  const notice = h(
    problem ? "div.notice.bad" : "div.notice",
    icon(problem ? "alert" : "done"),
    h("p", text),
    undo && [
      h("button.link.undo", { onclick: (event) => (notice.remove(), undo(event)), "aria-keyshortcuts": "U" }, "Undo"),
      keyHint("U"),
    ],
    dismiss,
  );
  list.append(notice);
  if (list.children.length > MOST_AT_ONCE) list.firstChild.remove();
  if (!problem) setTimeout(() => notice.remove(), undo ? 10_000 : 5000);
}

/** Say what was done, with the service's notes, which stay until they are dismissed. */
export function notifyWith(text, notes = []) {
  notify(text);
  if (notes.length) notify(notes.join(" "), { problem: true });
}

/** A change that a colleague has overtaken brings up the present state. */
export function reportFailure(error) {
  const stale = error.code === "changed";
  notify(stale ? `Your change was not saved. ${error.message}` : error.message, { problem: true });
  if (stale) showAgain();
}

/** An event handler that runs `work` once at a time, marks its element busy, and reports a failure. */
export function action(work, report = reportFailure) {
  let running = false;
  return async (event) => {
    const element = event?.currentTarget;
    event?.preventDefault();
    if (running) return;
    running = true;
    element?.setAttribute("aria-busy", "true");
    try {
      await work(event);
    } catch (error) {
      report(error);
    } finally {
      running = false;
      element?.removeAttribute("aria-busy");
    }
  };
}
