// The pieces that every screen is made of.
import { fill, h } from "../core/dom.js";
import { capital, count, kindName } from "../core/format.js";
import { latestOnly } from "../core/timing.js";
import { icon } from "./icons.js";
import { action, reportFailure } from "./notices.js";

export function header(title, subtitle, ...actions) {
  const words = h("div", h("h1", h("bdi", title)), subtitle && h("p.quiet", subtitle));
  return h("header.screen-header", words, h("div.row", actions));
}

export function empty(picture, title, text, ...actions) {
  const badge = h("span.empty-badge", icon(picture));
  return h("div.empty", badge, title && h("h2", title), h("p.quiet", text), h("div.row", actions));
}

export function table(label, columns, rows) {
  const names = columns.map((name) => h("th", { scope: "col" }, name));
  return h("div.table", h("table", { "aria-label": label }, h("thead", h("tr", names)), h("tbody", rows)));
}

export const kindLabel = (kind) => h(`span.kind.${kind}`, capital(kindName(kind)));
export const working = (text) => h("p.working", { role: "status" }, h("span.spinner"), text);

export const problemLine = (text) => h("p.problem", { role: "alert" }, text);

export function bullets(sentences) {
  const items = sentences.map((text) => h("li", h("bdi", capital(text))));
  return h("ul", items);
}

/** A list of `[name, value]`, without those that have no value. */
export function definitions(pairs) {
  const rows = pairs.map(([name, value]) => value && [h("dt", h("bdi", name)), h("dd", h("bdi", value))]);
  return h("dl", rows);
}

/** What is likely to be a mistake. */
export function warningCard(found) {
  const title = h("h2", count(found.length, "warning"));
  return found.length > 0 && h("section.card.outcome.review", { "aria-label": "Warnings" }, title, bullets(found));
}

export const showMore = (onclick) => h("div.row.centre", h("button.button", { onclick }, "Show more"));

/** A listing that grows by pages. `read(after)` gives one, and `draw(items, page)` all that has been read. */
export function pagedList(read, draw) {
  const [element, latest] = [h("div.stack"), latestOnly()];
  async function load(after, earlier = []) {
    const page = await latest(read(after));
    if (!page) return;
    const items = [...earlier, ...page.items];
    fill(element, draw(items, page), page.next && showMore(action(() => load(page.next, items))));
  }
  return { element, load, reload: () => load().catch(reportFailure) };
}
