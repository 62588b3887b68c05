import { get, openSession } from "../core/api.js";
import { fill, h } from "../core/dom.js";
import { field } from "../ui/controls.js";
import { problemLine } from "../ui/layout.js";
import { action } from "../ui/notices.js";
import { brand } from "../ui/shell.js";

const PLACE = "inkroute.place";
const PROBLEMS = new Map([
  ["no_access", "Your account is in no group that may use Inkroute. Ask an admin to add you."],
  ["too_many_groups", "Your account is in too many groups for them to be sent. Ask an admin for an app role."],
  ["sign_in_expired", "The sign-in took too long, or began at another address. Try again."],
  ["sign_in_refused", "Your organisation refused the sign-in. Try again, or ask an admin."],
  ["sign_in_unavailable", "Your organisation's sign-in cannot be used now. Try later, or use a key."],
]);

/** Go back to the screen that was asked for before the provider's page. Gives what went wrong there. */
export function returnFromProvider() {
  const code = new URLSearchParams(location.search).get("sign_in_error");
  const place = location.hash || (sessionStorage.getItem(PLACE) ?? "");
  sessionStorage.removeItem(PLACE);
  history.replaceState(null, "", location.pathname + place);
  return code && (PROBLEMS.get(code) ?? "The sign-in failed. Try again.");
}

/** Show the form in `app`, and resolve once a key has been accepted. */
export async function signIn(app, earlierProblem) {
  const { oidc } = await get("session/options").catch(() => ({}));
  const key = h("input", { type: "password", name: "key", required: true, autocomplete: "current-password" });
  const problem = problemLine(earlierProblem);
  const provider = h(
    "a.button.primary",
    { href: "session/oidc", onclick: () => sessionStorage.setItem(PLACE, location.hash) },
    "Sign in with your organisation",
  );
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
      problem,
      oidc && [provider, h("p.divider", "or")],
      field("API key", key),
      oidc ? h("button.button", "Sign in with the key") : h("button.button.primary", "Sign in"),
      !oidc && h("small.quiet", help),
    );
    fill(app, h("main.sign-in", brand(), form));
    (oidc ? provider : key).focus();
  });
}
