// Putting decided mail right: forwarding it, and correcting its sender.
import { call, path } from "../core/api.js";
import { recount } from "../core/counts.js";
import { h } from "../core/dom.js";
import { fileName } from "../core/format.js";
import { mayTeach, sees } from "../core/rights.js";
import { go, link, showAgain } from "../core/router.js";
import { departmentSelect } from "../routing/departments.js";
import { nameInput } from "../routing/naming.js";
import { check, field } from "../ui/controls.js";
import { ask } from "../ui/dialogs.js";
import { notify, notifyWith } from "../ui/notices.js";
import { DISCARDED } from "./status.js";

/** With `checking`, it is the answer to a spot check. */
export function askToForward(mail, departments, { checking = false } = {}) {
  const others = departments.filter(({ name }) => name !== mail.route.to);
  const recognised = mail.sender?.name ?? "";
  const to = departmentSelect(others, "Choose…", { required: true }, [["review", "Back to review"]]);
  ask({
    title: "Forward this document",
    subject: fileName(mail.source),
    verb: "Forward",
    body: [
      mail.route.to !== DISCARDED &&
        h("p.quiet", `It leaves ${mail.route.to}. The history then shows whether they were told.`),
      field("Forward to", to),
      field("From", nameInput({ value: recognised, placeholder: "Unknown" })),
      field("Note", h("input", { name: "note", maxlength: 500, placeholder: "Why, for both departments" })),
      check("From now on, send this sender's mail there", { name: "remember" }),
    ],
    async submit(fields) {
      const name = fields.get("name").trim();
      const { notes } = await call("POST", path`v1/documents/${mail.id}/${checking ? "check" : "forward"}`, {
        ...(checking && { verdict: "wrong" }),
        revision: mail.revision,
        to: to.value,
        note: fields.get("note"),
        sender: name === recognised ? null : { name: name || null },
        remember: fields.has("remember"),
      });
      notifyWith(`${fileName(mail.source)} went to ${to.value}.`, notes);
      recount();
      if (checking || sees(to.value)) showAgain();
      else go(link("inbox"), { replace: true });
    },
  });
}

export function askForSender(mail) {
  const input = nameInput({ value: mail.sender?.name, required: !mail.sender, autofocus: true });
  const effects = [
    mail.sender &&
      "What this document taught about the old sender is forgotten. If you do not know who sent it, leave the name empty.",
    mail.status === "routed" && "The document stays where it is.",
  ];
  ask({
    title: "Who sent this?",
    subject: fileName(mail.source),
    verb: "Save",
    body: [
      field("Sender", input),
      mayTeach() && check("Recognise their other mail by this document", { name: "learn", checked: true }),
      h("small.quiet", effects.filter(Boolean).join(" ")),
    ],
    async submit(fields) {
      const name = fields.get("name").trim() || null;
      const correction = { revision: mail.revision, name, learn: fields.has("learn") };
      await call("PUT", path`v1/documents/${mail.id}/sender`, correction);
      notify(name ? `The sender is now ${name}.` : "The sender is now unknown.");
      showAgain();
    },
  });
}
