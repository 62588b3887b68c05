// Adding, renaming, merging and removing senders.
import { call, path, withQuery } from "../core/api.js";
import { h } from "../core/dom.js";
import { go, link } from "../core/router.js";
import { check, field } from "../ui/controls.js";
import { ask } from "../ui/dialogs.js";
import { notifyWith } from "../ui/notices.js";
import { departmentInput, meantDepartment } from "./departments.js";
import { findSender, nameInput } from "./naming.js";

const address = (sender) => path`v1/senders/${sender.id}`;
const documents = (attributes) => h("input", { type: "file", name: "file", multiple: true, ...attributes });

const open = (sender) => go(link(`senders/${sender.id}`));

async function teach(fields) {
  if (!fields.get("file")?.name) fields.delete("file");
  if (!fields.get("to")) fields.delete("to");
  const sender = await call("POST", "v1/senders", fields);
  notifyWith(`Learnt ${sender.name}. Waiting mail is being routed again.`, sender.notes);
  open(sender);
}

export function askToAdd(departments) {
  ask({
    title: "Add a sender",
    verb: "Learn",
    body: [
      field("Name", nameInput({ required: true, autofocus: true })),
      field("A letter or an invoice of theirs", documents()),
      field("Their mail goes to", departmentInput(departments, { placeholder: "No department" })),
      check("A person, known by their signature and typed name", { name: "person" }),
    ],
    async submit(fields) {
      const to = await meantDepartment(fields.get("to"));
      if (to === null) throw new Error("Choose a department, or leave it empty.");
      fields.set("to", to);
      const known = await findSender(fields.get("name").trim());
      if (to && known?.department && known.department !== to)
        throw new Error(`The mail of ${known.name} goes to ${known.department}. Change that on their own page.`);
      await teach(fields);
    },
  });
}

export function askToTeach(sender) {
  ask({
    title: "Learn from more of their mail",
    subject: sender.name,
    verb: "Learn",
    body: [
      h("input", { type: "hidden", name: "name", value: sender.name }),
      h("input", { type: "hidden", name: "revision", value: sender.revision }),
      field("A letter or an invoice of theirs", documents({ required: true })),
    ],
    submit: teach,
  });
}

export function askToRename(sender) {
  ask({
    title: "Rename this sender",
    subject: sender.name,
    verb: "Rename",
    body: [
      field("New name", h("input", { name: "name", value: sender.name, required: true, maxlength: 200 })),
      h("small.quiet", "The name also changes in stored mail and in the rules."),
    ],
    async submit(fields) {
      const change = { name: fields.get("name"), revision: sender.revision };
      const renamed = await call("POST", `${address(sender)}/rename`, change);
      notifyWith(`${sender.name} is now ${renamed.name}.`, renamed.notes);
      open(renamed);
    },
  });
}

export function askToMerge(sender) {
  ask({
    title: "Merge this sender into another",
    subject: sender.name,
    verb: "Merge",
    body: [
      field("The sender that stays", nameInput({ required: true })),
      h("small.quiet", "They get the evidence, mail and rules of ", h("bdi", sender.name), ". This cannot be undone."),
    ],
    async submit(fields) {
      const other = await findSender(fields.get("name").trim());
      if (!other) throw new Error("No sender has that name. Choose one of the suggestions.");
      const merged = await call("POST", `${address(sender)}/merge`, { into: other.id, revision: sender.revision });
      notifyWith(`${sender.name} is merged into ${merged.name}.`, merged.notes);
      go(link(`senders/${merged.id}`), { replace: true });
    },
  });
}

export function askToRemove(sender) {
  ask({
    title: "Remove this sender?",
    subject: sender.name,
    verb: "Remove",
    danger: true,
    body: h("p", "All that was learnt about ", h("bdi", sender.name), " is erased. Routed mail stays where it went."),
    async submit() {
      const removed = await call("DELETE", withQuery(address(sender), { revision: sender.revision }));
      notifyWith(`${sender.name} is removed.`, removed.notes);
      go(link("senders"), { replace: true });
    },
  });
}
