import { get } from "../core/api.js";
import { h } from "../core/dom.js";
import { count, fileName, time } from "../core/format.js";
import { go, link, mailLink } from "../core/router.js";
import { dropdown, field } from "../ui/controls.js";
import { empty, header, table } from "../ui/layout.js";

const VIEWS = {
  details: "Looked at the details of a document",
  pages: "Looked at the pages of a document",
  marks: "Looked at a mark of a document",
  text: "Read the text of a document",
  search: "Saw a line of a document in a search",
};
const DEEDS = {
  "route.review": ({ to }) =>
    to === "review" ? "Named the sender or marks of a document" : `Sent a document to ${to}`,
  "route.decide": ({ to }) => (to === "review" ? "Held a document for review" : `Routed a document to ${to}`),
  "route.again": ({ to }) => `Routed a waiting document to ${to}`,
  "route.forward": ({ from, to }) => `Forwarded a document from ${from} to ${to}`,
  "route.check": ({ verdict }) => `Checked a delivery: ${verdict}`,
  "route.discard": ({ rule }) => (rule ? `Discarded a document by rule “${rule}”` : "Discarded a document"),
  "document.fields": ({ names }) => `Corrected a document's ${names.join(", ")}`,
  "document.submit": ({ repeated }) => (repeated ? "Sent a document again" : "Sent in a document"),
  "document.view": ({ what }) => VIEWS[what],
  "document.open": () => "Opened an original",
  "document.hold": ({ hold }) => `Placed legal hold ${hold}`,
  "document.release": ({ hold }) => `Released legal hold ${hold}`,
  "sender.hold": ({ hold }) => `Placed legal hold ${hold}`,
  "sender.release": ({ hold }) => `Released legal hold ${hold}`,
  "department.add": () => "Added a department",
  "department.rename": ({ was }) => `Renamed the department ${was}`,
  "department.merge": ({ was }) => `Merged ${was} into another department`,
  "department.close": () => "Closed a department",
  "department.reopen": () => "Reopened a department",
  "department.remove": () => "Removed a mistyped department",
  "list.export": ({ filters }) => `Exported a list of mail${filters.length ? `, by ${filters.join(", ")}` : ""}`,
  "setup.export": () => "Exported the set-up",
  "setup.import": () => "Imported a set-up",
  "department.retention": ({ days }) => `Set retention to ${Number.isInteger(days) ? count(days, "day") : days}`,
  "records.search": (detail) => `Searched for a person, and found ${count(detail.count, "item")}`,
  "records.export": (detail) => `Exported ${count(detail.count, "item")} about a person`,
  "records.erase": (detail) => `Erased ${count(detail.count, "item")} about a person`,
  "delivery.skip": (detail) => `Stopped owing ${count(detail.count, "undelivered document")}`,
  "document.sender": ({ name }) => (name ? `Named ${name} as the sender` : "Rejected the sender of a document"),
  "document.account": ({ sender }) => `Accepted a new account for ${sender}`,
  "document.cut": ({ parts }) => `Cut pages into ${count(parts.length, "document")}`,
  "document.retry": () => "Retried a document",
  "document.delete": () => "Deleted a document",
  "delivery.send": (detail) => `Sent ${count(detail.count, "undelivered document")}`,
  "sender.add": () => "Added a sender",
  "sender.change": ({ department }) =>
    department === undefined ? "Changed a sender" : `Set a sender's department to ${department ?? "none"}`,
  "sender.rename": ({ was }) => `Renamed ${was}`,
  "sender.merge": ({ was }) => `Merged ${was} into another sender`,
  "sender.remove": () => "Removed a sender",
  "evidence.add": () => "Added printed evidence",
  "evidence.remove": () => "Removed printed evidence",
  "recipient.set": ({ department }) => `Sent a recipient's mail to ${department}`,
  "recipient.remove": () => "Removed a recipient",
  "reference.set": ({ department }) => `Sent a reference's mail to ${department}`,
  "reference.remove": () => "Removed a reference",
  "sender.import": imported("senders"),
  "recipient.import": imported("recipients"),
  "reference.import": imported("references"),
  "gallery.add": ({ kind }) => `Enrolled a ${kind}`,
  "gallery.remove": ({ kind }) => `Removed a ${kind}`,
  "discovery.dismiss": () => "Dismissed a group",
  "discovery.restore": () => "Offered a dismissed group again",
  "rules.save": ({ version }) => `Saved version ${version} of the rules`,
  "learning.learn": () => "Learnt from sorted mail",
  "learning.rollback": () => "Rolled back what was learnt",
  "learning.off": () => "Switched learning off",
  "learning.forget": () => "Erased what was learnt",
  "key.create": ({ role }) => `Made a key with the ${role} role`,
  "key.revoke": () => "Revoked a key",
  "person.sign_in": ({ role }) => `Signed in with the ${role} role`,
};

function imported(list) {
  return ({ added, changed, removed }) => `Imported ${list}: ${added} added, ${changed} changed, ${removed} removed`;
}

const ACTIONS = {
  "": "Everything",
  route: "Routes",
  "route.forward": "Forwarded mail",
  "document.submit": "Mail sent in",
  "document.view": "Mail that was read",
  "document.open": "Opened originals",
  "list.export": "Exported lists of mail",
  "route.check": "Spot checks",
  "document.delete": "Deleted mail",
  document: "Documents",
  delivery: "Deliveries",
  sender: "Senders",
  evidence: "Printed evidence",
  "document.account": "Accepted accounts",
  "document.fields": "Corrected fields",
  recipient: "Recipients",
  reference: "References",
  gallery: "Samples",
  discovery: "Discovery",
  department: "Departments",
  setup: "Exports and imports",
  rules: "Rules",
  learning: "Learning",
  records: "Requests of people",
  key: "Keys",
  person: "Sign-ins",
};

export async function audit({ query }) {
  const { after, ...filter } = query;
  const { actor, action, subject, document, from, to } = filter;
  const period = { since: midnight(from), until: midnight(to, 1) };
  const { items, next } = await get("v1/audit", { actor, action, subject, document: idIn(document), after, ...period });
  const filtered = Object.values(filter).some(Boolean);
  const nothing = filtered
    ? empty("search", "Nothing here", "No entry fits these filters.")
    : empty("audit", "Nothing has been changed", "Each change will be listed here.");
  return h(
    "div.stack",
    header("Audit", subject || document ? "The entries about one document." : "Who sent, read and changed what."),
    filters(filter, filtered),
    items.length ? table("Audit trail", ["What", "By", "When"], items.map(row)) : nothing,
    h(
      "div.row.end",
      after && h("a.button", { href: link("audit", filter) }, "Newest"),
      next && h("a.button", { href: link("audit", { ...filter, after: next }) }, "Older"),
    ),
  );
}

/** A document's id, from itself or from the address of its page. */
const idIn = (typed) => typed?.match(/[0-9a-f]{32}/i)?.[0] ?? typed;

/** The start of a day in the reader's time zone, or of a `later` one. */
function midnight(date, later = 0) {
  const moment = new Date(`${date}T00:00`);
  moment.setDate(moment.getDate() + later);
  return moment.toJSON();
}

function filters({ actor, action, subject, document, from, to }, filtered) {
  const onsubmit = (event) => {
    event.preventDefault();
    go(link("audit", { subject, ...Object.fromEntries(new FormData(event.target)) }));
  };

  return h(
    "form.row.fields",
    { onsubmit, "aria-label": "Filters" },
    field("What", dropdown(Object.entries(ACTIONS), { name: "action" }, action)),
    field("By", h("input", { name: "actor", value: actor, placeholder: "The whole name" })),
    field("Document", h("input", { name: "document", value: document, placeholder: "Its id or address" })),
    field("From", h("input", { type: "date", name: "from", value: from })),
    field("To", h("input", { type: "date", name: "to", value: to })),
    h("button.button", "Filter"),
    filtered && h("a.button.plain", { href: link("audit") }, "Show all"),
  );
}

function deletedMail(id, deleted) {
  const { department, received_at: received } = deleted ?? {};
  return [
    h("a", { href: link("audit", { document: id }), title: id }, "A deleted document"),
    department && ` · ${department}`,
    received && [" · received ", time(received, { whole: true })],
  ];
}

const versionsOf = ({ rules, senders, learnt, models, release }) =>
  `Rules ${rules} · senders ${senders} · ${learnt ? `learnt ${learnt} · ` : ""}models ${models} · Inkroute ${release}`;

function row({ at, actor, action, subject, subject_name: name, deleted, detail }) {
  const deed = DEEDS[action]?.(detail) ?? action;
  const [family] = action.split(".");
  const isMail = ["route", "document"].includes(family);
  const title = isMail && name ? h("a.title", { href: mailLink(subject) }, deed) : h("span.title", deed);
  const about = isMail ? (name ? fileName(name) : deletedMail(subject, deleted)) : name;
  return h(
    "tr",
    h(
      "td.wide.widest",
      title,
      !["rules", "person", "learning", "discovery", "records", "recipient", "list"].includes(family) &&
        h("small.line", about),
      detail.versions && h("small.line", versionsOf(detail.versions)),
    ),
    h("td.middling", h("bdi.line", actor)),
    h("td.narrow", time(at, { whole: true })),
  );
}
