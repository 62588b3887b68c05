// The print that a sender is known by, and the print that counts for nobody.
import { call, get, path, withQuery } from "../core/api.js";
import { h } from "../core/dom.js";
import { managesAllMail, seesAllMail } from "../core/rights.js";
import { mailLink, showAgain } from "../core/router.js";
import { check, dropdown, field } from "../ui/controls.js";
import { ask } from "../ui/dialogs.js";
import { icon } from "../ui/icons.js";
import { action, notify } from "../ui/notices.js";
import { EVIDENCE } from "./naming.js";

export function printedEvidence(sender) {
  const address = path`v1/senders/${sender.id}/evidence`;
  const rows = sender.evidence.map((clue) => row(clue, address, sender));
  const add = seesAllMail() && addButton("Add printed evidence", address, sender);
  return card("Printed evidence", rows.length ? "" : "None has been learnt.", add, rows);
}

export async function ignoredEvidence() {
  const address = "v1/ignored-evidence";
  const { items } = await get(address);
  const add = managesAllMail() && addButton("Ignore printed evidence", address);
  const note = "Print that is on everyone's mail, such as your own tax number. It counts for no sender.";
  const rows = items.map((clue) => row(clue, address));
  return card("Ignored evidence", note, add, rows);
}

function card(title, note, button, rows) {
  return h(
    "section.card.stack.evidence",
    { "aria-label": title },
    h("header.row.apart", h("h2", title), button),
    note && h("p.quiet", note),
    rows.length > 0 && h("ul", rows),
  );
}

function row({ id, kind, value, document, shared, ignored, standing }, address, sender) {
  const extra = sender && !ignored && ignoreButton({ kind, value });
  const remove = action(async () => {
    await call("DELETE", withQuery(`${address}/${id}`, { revision: sender?.revision }));
    const ours = standing === "ours" && { ours: true };
    const undo = action(() => call("POST", address, { kind, value, ...ours }).then(showAgain));
    notify(`Removed ${value}.`, { undo });
    showAgain();
  });
  const flag = (label, title) => h("span.pill.review", { title }, label);
  const bare = (selector, label, attributes, picture) =>
    h(selector, { "aria-label": `${label}: ${value}`, title: label, ...attributes }, icon(picture));
  return h(
    "li",
    h("small.quiet", EVIDENCE[kind] ?? kind),
    h(
      "div.row",
      h("bdi", value),
      shared && flag("Shared", "Another sender has it too, so it counts for less."),
      ignored && flag("Ignored", "It counts for nobody."),
      standing === "ours" && flag("Ours", "It is your own organisation's."),
      standing === "common" && flag("Noticed", "It is on the mail of several senders."),
    ),
    h(
      "div.row.end",
      document && bare("a.bare", "Open the mail that it was learnt from", { href: mailLink(document) }, "inbox"),
      managesAllMail() && [extra, bare("button.bare", "Remove", { onclick: remove }, "remove")],
    ),
  );
}

function ignoreButton({ kind, value }) {
  const onclick = action(async () => {
    await call("POST", "v1/ignored-evidence", { kind, value });
    notify(`${value} now counts for no sender.`);
    showAgain();
  });
  const title = "Ignore it for every sender";
  return h("button.bare", { onclick, title, "aria-label": `${title}: ${value}` }, icon("ignore"));
}

/** Without a `sender`, the evidence is nobody's. */
function addButton(title, address, sender) {
  const onclick = () =>
    ask({
      title,
      subject: sender?.name,
      verb: "Add",
      body: [
        field("Kind", dropdown(Object.entries(EVIDENCE), { name: "kind" })),
        field("As it is printed", h("input", { name: "value", required: true, autocomplete: "off" })),
        !sender && check("It is our own", { name: "ours", value: "true" }),
      ],
      submit: (fields) =>
        call("POST", address, { ...Object.fromEntries(fields), revision: sender?.revision }).then(showAgain),
    });
  return h("button.button.small", { onclick, "aria-label": title }, icon("add"), "Add");
}
