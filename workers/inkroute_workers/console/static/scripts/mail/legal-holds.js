// Legal holds: placing and releasing one, and saying what a deletion leaves.
import { call, get, path } from "../core/api.js";
import { fill, h } from "../core/dom.js";
import { fileName } from "../core/format.js";
import { showAgain } from "../core/router.js";
import { nameInput } from "../routing/naming.js";
import { field } from "../ui/controls.js";
import { ask } from "../ui/dialogs.js";

export const subjectOf = (hold) => hold.sender ?? fileName(hold.source);

/** On this `mail`, or without it on a sender who is asked for. */
export function askToHold(mail) {
  ask({
    title: mail ? "Place a legal hold" : "Hold a sender's mail",
    subject: mail && fileName(mail.source),
    body: [
      h("p.quiet", "Neither retention nor a person can delete what is held, until the hold is released."),
      !mail && field("Sender", nameInput({ required: true, autofocus: true })),
      field("Reason", h("input", { name: "reason", required: true, maxlength: 500, placeholder: "The matter" })),
    ],
    verb: "Hold",
    async submit(fields) {
      const subject = mail ? { document: mail.id } : { sender: fields.get("name") };
      await call("POST", "v1/legal-holds", { ...subject, reason: fields.get("reason") });
      showAgain();
    },
  });
}

export function releaseButton(hold) {
  const onclick = () =>
    ask({
      title: "Release this hold?",
      subject: subjectOf(hold),
      body: h("p", h("bdi", `“${hold.reason}”`), ". Mail that is past its retention time is then deleted."),
      verb: "Release",
      danger: true,
      submit: () => call("DELETE", path`v1/legal-holds/${hold.id}`).then(showAgain),
    });
  return h("button.button.small", { onclick, "aria-label": `Release the hold on ${subjectOf(hold)}` }, "Release");
}

/** For a document's page: the holds that keep it. */
export const legalHoldCards = (holds, mail) =>
  holds.map((hold) =>
    h(
      "section.card.outcome.review",
      { "aria-label": "Legal hold" },
      h("div.row.apart", h("h2", "Under legal hold"), releaseButton(hold)),
      h("p", h("bdi", hold.reason)),
      h(
        "p.delivery",
        h("bdi", `Placed${hold.document === mail.id ? "" : ` on ${subjectOf(hold)}`} by ${hold.created_by}.`),
      ),
    ),
  );

export const sentences = (lines) =>
  h(
    "ul.remains.quiet",
    lines.map((line) => h("li", h("bdi", line))),
  );

/** Filled in when the answer comes, since a dialog must open straight from its click. */
export function whatRemains(mail) {
  const place = h("div");
  get(path`v1/documents/${mail.id}/deletion`).then(
    ({ held, remains }) =>
      fill(place, held ? h("p.problem", "It is under legal hold, and cannot be deleted.") : sentences(remains)),
    (error) => fill(place, h("p.problem", error.message)),
  );
  return place;
}
