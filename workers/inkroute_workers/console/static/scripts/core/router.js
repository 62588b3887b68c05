// Addresses are `#/screen/id?query`. A screen is `async ({ id, query, signal }) => element`,
// and `signal` aborts when the user leaves it.
import { empty } from "../ui/layout.js";
import { withQuery } from "./api.js";
import { fill, h } from "./dom.js";

let leaving = new AbortController();

/** Aborts when the screen that is shown now is left. */
export const screenSignal = () => leaving.signal;

export const link = (place, query) => withQuery(`#/${place}`, query);
export const mailLink = (id, query) => link(`documents/${id}`, query);

export function here() {
  const [place, query] = location.hash.slice(2).split("?");
  const [screen, id] = place.split("/");
  return { screen: screen || "inbox", id, query: Object.fromEntries(new URLSearchParams(query)) };
}

/** Show an address, afresh if it is the present one. With `replace`, Back passes over the present one. */
export function go(address, { replace = address === location.hash } = {}) {
  history[replace ? "replaceState" : "pushState"](null, "", address);
  dispatchEvent(new HashChangeEvent("hashchange"));
}

export const showAgain = () => go(location.hash || link("inbox"));

/** Note a screen's state in the address, without showing it again. */
export const remember = (address) => history.replaceState(null, "", address);

export function startRouter(main, screens) {
  const show = async () => {
    leaving.abort();
    const { signal } = (leaving = new AbortController());
    const { screen, id, query } = here();
    // The screen that is being left must take no more keys or clicks.
    main.inert = true;
    const open = Object.hasOwn(screens, screen) ? screens[screen] : nowhere;
    const element = await open({ id, query, signal }).catch(failure);
    if (signal.aborted) return;
    fill(main, element).inert = false;
    const heading = main.querySelector("h1");
    document.title = `${heading.textContent} · Inkroute`;
    scrollTo(0, 0);
    heading.tabIndex = -1;
    (main.querySelector("[data-first]") ?? heading).focus({ preventScroll: true });
    element.dispatchEvent(new Event("shown"));
  };
  addEventListener("hashchange", show);
  show();
}

async function nowhere() {
  throw Object.assign(new Error("There is no such screen, or it is not open to you."), { status: 404 });
}

function failure(error) {
  const lost = error.status === 404;
  const action = lost
    ? h("a.button", { href: link("inbox") }, "Go to the inbox")
    : h("button.button", { onclick: showAgain }, "Try again");
  return h("div", h("h1", lost ? "Not found" : "That did not load"), empty("alert", null, error.message, action));
}
