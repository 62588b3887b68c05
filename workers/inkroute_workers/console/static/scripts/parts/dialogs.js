// Modal questions.
import { fill, h } from "../core/dom.js";
import { action } from "./notices.js";

/** Ask, and run `submit(FormData)` on a yes. The dialog stays open to show an error. */
export function ask({ title, body, verb, danger = false, submit }) {
  const problem = h("p.problem", { role: "alert" });
  const onsubmit = action(
    async (event) => {
      await submit(new FormData(event.target));
      dialog.close();
    },
    (error) => fill(problem, error.message),
  );
  const buttons = h(
    "div.row.end",
    h("button.button", { type: "button", autofocus: danger, onclick: () => dialog.close() }, "Cancel"),
    h(danger ? "button.button.danger" : "button.button.primary", verb),
  );
  const dialog = h(
    "dialog",
    { "aria-label": title, onclose: () => dialog.remove() },
    h("form.stack", { onsubmit }, h("h2", title), body, problem, buttons),
  );
  document.body.appendChild(dialog).showModal();
}
