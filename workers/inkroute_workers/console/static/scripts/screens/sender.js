import { call, get, path } from "../core/api.js";
import { h } from "../core/dom.js";
import { count } from "../core/format.js";
import { managesAllMail, seesAllMail } from "../core/rights.js";
import { link, showAgain } from "../core/router.js";
import { changeWarning } from "../parts/changes.js";
import { departmentInput, meantDepartment, readDepartments } from "../parts/departments.js";
import { warnings } from "../parts/dry-run.js";
import { printedEvidence } from "../parts/evidence.js";
import { icon } from "../parts/icons.js";
import { check, field, header } from "../parts/layout.js";
import { mailTable } from "../parts/mail-table.js";
import { action, notify } from "../parts/notices.js";
import { sampleTile } from "../parts/samples.js";
import { askToMerge, askToRemove, askToRename, askToTeach } from "../parts/sender-dialogs.js";

const NEWEST_MAIL = 8;

export async function senderView(id, signal) {
  const [sender, departments] = await Promise.all([get(path`v1/senders/${id}`), readDepartments()]);
  const mail = await get("v1/documents", { sender: sender.name, limit: NEWEST_MAIL });
  const button = (ask, ...label) => h("button.button", { onclick: () => ask(sender) }, label);
  const facts = [
    sender.person ? "A person" : "An organisation",
    count(sender.documents, "document"),
    sender.department ? `goes to ${sender.department}` : "no department",
  ];
  const all =
    mail.next && h("a.button.small", { href: link("inbox", { sender: sender.name }) }, "All their mail");
  return h(
    "div.stack",
    header(
      sender.name,
      facts.join(" · "),
      managesAllMail() && [
        button(askToRemove, icon("remove"), "Remove"),
        button(askToMerge, "Merge"),
        button(askToRename, "Rename"),
      ],
      seesAllMail() && button(askToTeach, icon("upload"), "Learn from a file"),
    ),
    changeWarning(signal, async () => {
      const { revision } = await get(path`v1/senders/${id}`);
      return revision !== sender.revision && "This sender has been changed meanwhile.";
    }),
    seesAllMail() && settings(sender, departments),
    warnings(sender.overruled),
    h("div.halves", printedEvidence(sender), marks(sender)),
    h("div.row.apart", h("h2", "Their mail"), all),
    mail.items.length ? mailTable(mail.items) : h("p.card.quiet", "None is stored."),
  );
}

/** Saved by a button, since waiting mail leaves for a department as soon as it is set. */
function settings(sender, departments) {
  const onsubmit = action(async ({ target }) => {
    const fields = new FormData(target);
    const to = await meantDepartment(fields.get("to"));
    if (to === null) return;
    const change = { department: to || null, person: fields.has("person"), revision: sender.revision };
    const { name, department } = await call("PATCH", path`v1/senders/${sender.id}`, change);
    notify(department ? `Mail from ${name} goes to ${department}.` : `${name} has no department.`);
    showAgain();
  });
  return h(
    "form.card.row.fields",
    { onsubmit, "aria-label": "Department" },
    field(
      "Their mail goes to",
      departmentInput(departments, { value: sender.department, placeholder: "No department" }),
    ),
    check("A person", { name: "person", checked: sender.person }),
    h("button.button", "Save"),
  );
}

function marks({ samples }) {
  return h(
    "section.card.stack.samples",
    { "aria-label": "Marks" },
    h("h2", "Marks"),
    samples.length
      ? h(
          "ul.tiles",
          samples.map((sample) => sampleTile(sample, { named: false })),
        )
      : h("p.quiet", "No logo, seal or signature has been learnt."),
  );
}
