// Modal questions. Each belongs to the screen that opened it, and closes with it.
import { fill, h } from "../core/dom.js";
import { screenSignal } from "../core/router.js";
import { problemLine } from "./layout.js";
import { action, reportFailure } from "./notices.js";

/**
 * Ask, and run `submit(FormData)` on a yes. The dialog stays open to show an error.
 * `subject` names the document, sender or other thing that a yes would change.
 * Call it straight from the click: after an `await`, another screen may be on show.
 */
export function ask({ title, subject, body, verb, danger = false, submit }) {
  const problem = problemLine();
  const onsubmit = action(
    async (event) => {
      await submit(new FormData(event.target));
      dialog.close();
    },
    (error) => (dialog.open && error.code !== "changed" ? fill(problem, error.message) : reportFailure(error)),
  );
  const buttons = h(
    "div.row.end",
    h("button.button", { type: "button", autofocus: danger, onclick: () => dialog.close() }, "Cancel"),
    h(danger ? "button.button.danger" : "button.button.primary", verb),
  );
  const heading = h("header", h("h2", title), subject && h("p.subject", h("bdi", subject)));
  const dialog = h(
    "dialog",
    { "aria-label": subject ? `${title} ${subject}` : title, onclose: () => dialog.remove() },
    h("form.stack", { onsubmit }, heading, body, problem, buttons),
  );
  screenSignal().addEventListener("abort", () => dialog.close());
  document.body.appendChild(dialog).showModal();
  return dialog;
}

/** The same in the middle of some work. Gives the form's fields, or null for a no or if its screen has gone. */
export function answerTo(question, signal) {
  return new Promise((resolve) => {
    if (signal.aborted) resolve(null);
    else ask({ ...question, submit: resolve }).addEventListener("close", () => resolve(null));
  });
}
