// The frame around the screens: navigation, the count of mail to review, and who is signed in.
import { closeSession, session } from "../core/api.js";
import { recount, watchCounts } from "../core/counts.js";
import { fill, h } from "../core/dom.js";
import { capital, number } from "../core/format.js";
import { here, link } from "../core/router.js";
import { every } from "../core/timing.js";
import { icon } from "./icons.js";
import { action } from "./notices.js";

const SHOWN_UNDER = { documents: "inbox", cuts: "review", import: "lists" };

export const brand = () => h("div.brand", h("img", { src: "static/icon.svg", alt: "" }), h("span", "Inkroute"));

/** Build the frame in `app`, with a link to each screen of the `menu`'s groups, and give the element that they go in. */
export function shell(app, menu) {
  const main = h("main", { tabindex: -1 });
  const waiting = h("span.badge");
  const away = h("p.banner", { role: "alert", hidden: true }, "The service is out of reach. Trying again…");
  const entry = (name) =>
    h("a", { href: link(name) }, icon(name), h("span.label", capital(name)), name === "review" && waiting);
  const [daily, ...others] = Object.entries(menu).map(([title, screens]) =>
    h("div.group", { role: "group", "aria-label": title }, Object.keys(screens).map(entry)),
  );
  // On a phone, only the daily screens show until this is pressed.
  const more = h("button.bare.more", { onclick: () => (more.ariaExpanded = more.ariaExpanded !== "true") }, "More");
  const nav = h("nav", { "aria-label": "Screens" }, daily, more, others);
  const markCurrent = () => {
    const { screen } = here();
    const current = link(SHOWN_UNDER[screen] ?? screen);
    for (const each of nav.querySelectorAll("a")) each.ariaCurrent = each.hash === current ? "page" : null;
    more.ariaExpanded = false;
  };
  addEventListener("hashchange", markCurrent);
  markCurrent();

  // A file dropped where no screen takes it would replace the console.
  for (const type of ["dragover", "drop"]) {
    addEventListener(type, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
  }
  watchCounts((counts) => {
    away.hidden = Boolean(counts);
    if (counts) fill(waiting, counts.statuses.review > 0 && number(counts.statuses.review));
  });
  recount();
  every(3000, null, recount);

  fill(
    app,
    h("button.skip", { onclick: () => main.focus() }, "Skip to the content"),
    h("header.sidebar", brand(), nav, account()),
    h("div.content", away, main),
  ).classList.add("frame");
  return main;
}

function account() {
  return h(
    "div.account",
    h(
      "p",
      h("bdi", { title: session.name }, session.name),
      h("small", [`${capital(session.role)} role`, ...session.departments].join(" · ")),
    ),
    h("button.bare", { onclick: action(closeSession), "aria-label": "Sign out", title: "Sign out" }, icon("leave")),
  );
}
