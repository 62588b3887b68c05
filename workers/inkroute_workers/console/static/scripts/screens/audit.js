import { get } from "../core/api.js";
import { h } from "../core/dom.js";
import { time } from "../core/format.js";
import { link } from "../core/router.js";
import { empty, header, table } from "../parts/layout.js";

const DEEDS = {
  "gallery.add": ({ kind, name }) => `Enrolled a ${kind} of ${name}`,
  "gallery.remove": ({ kind, name }) => `Removed a ${kind} of ${name}`,
  "rules.save": ({ version }) => `Saved version ${version} of the rules`,
  "route.review": ({ to }) =>
    to === "review" ? "Named the marks of a document" : `Sent a document to ${to}`,
  "route.again": ({ to }) => `Routed a waiting document to ${to}`,
  "document.retry": () => "Retried a document",
  "document.delete": () => "Deleted a document",
  "key.create": ({ name, role }) => `Made the ${role} key ${name}`,
  "key.revoke": () => "Revoked a key",
};
const ABOUT_STORED_MAIL = ["route.review", "route.again", "document.retry"];

export async function audit({ query }) {
  const { items, next } = await get("v1/audit", { after: query.after });
  return h(
    "div.stack",
    header("Audit", "Who changed the gallery, the rules, a route or a key."),
    items.length
      ? table("Audit trail", ["Change", "By", "When"], items.map(row))
      : empty("audit", "Nothing has been changed", "Each change will be listed here."),
    h(
      "div.row.end",
      query.after && h("a.button", { href: link("audit") }, "Newest"),
      next && h("a.button", { href: link("audit", { after: next }) }, "Older"),
    ),
  );
}

function row({ at, actor, action, subject, detail }) {
  const deed = DEEDS[action]?.(detail) ?? action;
  const title = ABOUT_STORED_MAIL.includes(action)
    ? h("a.title", { href: link(`documents/${subject}`) }, deed)
    : h("span.title", deed);
  return h(
    "tr",
    h("td.wide", title, h("small.line", subject)),
    h("td.middling", h("bdi.line", actor)),
    h("td.narrow", time(at, { whole: true })),
  );
}
