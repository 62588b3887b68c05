// Documents as the rows of a table.
import { h } from "../core/dom.js";
import { count, fileName, time } from "../core/format.js";
import { mailLink } from "../core/router.js";
import { table } from "../ui/layout.js";
import { summary } from "./fields.js";
import { status, urgency } from "./status.js";

/** With a `selection`, rows can be ticked. `words` are then shown on the pages of a row that is opened. */
export function mailTable(items, { selection, words } = {}) {
  const columns = ["Document", "Sender", "Route", "Received"];
  return table(
    "Mail",
    selection ? [selection.tickForAll(items), ...columns] : columns,
    items.map((mail) => h("tr", selection && h("td.tick", selection.tickFor(mail)), cells(mail, words))),
  );
}

function cells(mail, words) {
  const { subject, from } = mail.metadata;
  const about = [
    summary(mail),
    mail.duplicate_of && "duplicate",
    subject,
    from,
    count(mail.page_count, "page"),
    mail.file && "from a stack",
  ];
  const name = h(
    "a.title",
    { href: mailLink(mail.id, { words }), "data-key": mail.id, title: mail.source },
    fileName(mail.source),
  );
  const sender = mail.sender?.name ?? mail.senders.join(", ");
  const suggestion = mail.route?.suggested && `Suggested: ${mail.route.suggested}`;
  const why = mail.error?.message ?? (suggestion || mail.route?.rule || mail.route?.because[0]);
  return [
    h("td.wide", name, h("small.line", about.filter(Boolean).join(" · "))),
    h("td.middling", h("span.line", sender ? h("bdi", sender) : h("span.quiet", mail.route && "Unknown"))),
    h("td.route", urgency(mail), status(mail), why && h("small.line", { title: why }, why)),
    h("td.narrow", time(mail.created_at)),
  ];
}
