import { call, get, path } from "../core/api.js";
import { h } from "../core/dom.js";
import { count } from "../core/format.js";
import { managesAllMail, seesAllMail } from "../core/rights.js";
import { link, showAgain } from "../core/router.js";
import { mailTable } from "../mail/mail-table.js";
import { departmentInput, meantDepartment, readDepartments } from "../routing/departments.js";
import { printedEvidence } from "../routing/evidence.js";
import { sampleTiles } from "../routing/samples.js";
import { askToMerge, askToRemove, askToRename, askToTeach } from "../routing/sender-dialogs.js";
import { changeWarning } from "../ui/changes.js";
import { check, field } from "../ui/controls.js";
import { icon } from "../ui/icons.js";
import { header, warningCard } from "../ui/layout.js";
import { action, notify } from "../ui/notices.js";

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
  const all = mail.next && h("a.button.small", { href: link("inbox", { sender: sender.name }) }, "All their mail");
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
    warningCard(sender.overruled),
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
      ? sampleTiles(samples, { named: false })
      : h("p.quiet", "No logo, seal or signature has been learnt."),
  );
}
