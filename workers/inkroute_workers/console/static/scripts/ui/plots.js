// Small plots, made of plain elements so that their figures can be read aloud.
import { h } from "../core/dom.js";

const share = (value, top) => `${top ? (100 * value) / top : 0}%`;

/** A column for each point `{ label, value, text }`, on an axis from 0 to `top`. A null value has none. */
export function columns(name, points, top, format) {
  const column = ({ label, value, text }) =>
    h(
      "li",
      { title: `${label}: ${text}`, "aria-hidden": value === null && "true" },
      value !== null && [
        h("span.column", { style: { height: share(value, top) } }),
        h("span.unseen", `${label}: ${text}`),
      ],
    );
  const labels = (selector, texts) => h(selector, { "aria-hidden": "true" }, ...texts.map((text) => h("span", text)));
  const days = [points[0], points[Math.floor(points.length / 2)], points.at(-1)].map(({ label }) => label);
  return h(
    "div.plot",
    labels("div.values", [top, top / 2, 0].map(format)),
    h("ol", { "aria-label": name }, points.map(column)),
    labels("div.days", days),
  );
}

/** A bar for each row `{ label, parts, text, extra, below }`. A part is `[tone, value]`, and parts are stacked. */
export function bars(name, rows) {
  const total = ({ parts }) => parts.reduce((sum, [, value]) => sum + value, 0);
  const top = Math.max(...rows.map(total));
  const piece = ([tone, value]) => value > 0 && h(`span.${tone}`, { style: { width: share(value, top) } });
  const row = ({ label, parts, text, extra, below }) =>
    h("li", h("div.label", label), h("div.bar", parts.map(piece)), h("span.value", text), h("div", extra), below);
  return h("ul.bars", { "aria-label": name }, rows.map(row));
}
