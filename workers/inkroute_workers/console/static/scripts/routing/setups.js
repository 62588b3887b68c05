// Moving the set-up between homes. An import is tried first, and its changes are shown.
import { call, form } from "../core/api.js";
import { recount } from "../core/counts.js";
import { h } from "../core/dom.js";
import { capital, number } from "../core/format.js";
import { screenSignal, showAgain } from "../core/router.js";
import { check, field } from "../ui/controls.js";
import { answerTo, ask } from "../ui/dialogs.js";
import { icon } from "../ui/icons.js";
import { table } from "../ui/layout.js";
import { notify, notifyWith } from "../ui/notices.js";

const OUTCOMES = ["added", "changed", "removed"];

export function setupCard() {
  return h(
    "section.card.stack",
    { "aria-label": "Set-up" },
    h("h2", "Move the set-up"),
    h(
      "p.quiet",
      "One file holds the departments, senders, lists, rules and what was learnt. It has no mail and no keys.",
    ),
    h(
      "div.row",
      h("a.button", { href: "v1/setup", download: true }, icon("download"), "Export"),
      h("button.button", { onclick: askToImport }, icon("upload"), "Import"),
    ),
  );
}

function askToImport() {
  const signal = screenSignal();
  ask({
    title: "Import a set-up",
    verb: "Show the changes",
    body: [
      field("An exported set-up", h("input", { type: "file", name: "file", required: true })),
      check("Also remove what the file lacks", { name: "replace" }),
    ],
    async submit(fields) {
      const given = { file: fields.get("file"), replace: fields.has("replace") };
      const plan = await call("POST", "v1/setup", form({ ...given, dry_run: true }));
      if (!plan.revision) return notify("This home has all of it already.");
      const question = { title: "Make these changes?", subject: given.file.name, verb: "Import", danger: true };
      if (!(await answerTo({ ...question, body: changes(plan) }, signal))) return;
      const { warnings } = await call("POST", "v1/setup", form({ ...given, revision: plan.revision }));
      notifyWith("The set-up is in force.", warnings);
      recount();
      showAgain();
    },
  });
}

function changes({ counts, changes: listed, warnings }) {
  const row = ([part, of]) =>
    h(
      "tr",
      h("td", capital(part)),
      OUTCOMES.map((outcome) => h("td.narrow", number(of[outcome] ?? 0))),
    );
  const item = ({ part, outcome, what }) => h("li", `${capital(part)}, ${outcome}: `, h("bdi", what));
  return [
    table("Changes", ["Part", ...OUTCOMES.map(capital)], Object.entries(counts).map(row)),
    h(
      "details",
      { open: listed.length <= 10 },
      h("summary", "The changes, up to 50 of each kind"),
      h("ul", listed.map(item)),
    ),
    warnings.map((text) => h("p.quiet", text)),
  ];
}
