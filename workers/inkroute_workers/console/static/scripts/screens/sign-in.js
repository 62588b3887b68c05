import { openSession } from "../core/api.js";
import { fill, h } from "../core/dom.js";
import { field } from "../parts/layout.js";
import { action } from "../parts/notices.js";
import { brand } from "../parts/shell.js";

/** Show the form in `app`, and resolve once a key has been accepted. */
export function signIn(app) {
  const key = h("input", { type: "password", name: "key", required: true, autocomplete: "current-password" });
  const problem = h("p.problem", { role: "alert" });
  return new Promise((resolve) => {
    const onsubmit = action(
      async () => resolve(await openSession(key.value)),
      (error) => fill(problem, error.message),
    );
    const help = [
      h("code", "inkroute up"),
      " shows the first key. An admin makes more with ",
      h("code", "inkroute keys create"),
      ".",
    ];
    const form = h(
      "form.card.stack",
      { onsubmit },
      h("h1", "Sign in"),
      field("API key", key),
      problem,
      h("button.button.primary", "Sign in"),
      h("small.quiet", help),
    );
    fill(app, h("main.sign-in", brand(), form));
    key.focus();
  });
}
