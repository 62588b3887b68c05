import { call, get } from "../core/api.js";
import { recount } from "../core/counts.js";
import { fill, h } from "../core/dom.js";
import { capital, time } from "../core/format.js";
import { managesAllMail } from "../core/rights.js";
import { showAgain } from "../core/router.js";
import { readDepartments } from "../routing/departments.js";
import { dryRun } from "../routing/dry-run.js";
import { askForRule } from "../routing/new-rule.js";
import { changeWarning } from "../ui/changes.js";
import { answerTo } from "../ui/dialogs.js";
import { editor } from "../ui/editor.js";
import { icon } from "../ui/icons.js";
import { header, warningCard, working } from "../ui/layout.js";
import { action, notify } from "../ui/notices.js";

const EXAMPLE = `# For example:
rules:
  - name: confidential letters
    when: {sender: brightfen, text: confidential}
    to: personnel`;
const CONDITIONS = [
  ["sender: NAME", "The sender, by all the evidence. NAME may be a list, and may hold * or ?."],
  ["text: [confidential, private]", "Any of these words or phrases, on any page."],
  ["addressee: accounts payable", "Words in the address, attention line or salutation."],
  ['barcode: "INV-*"', "The text of a barcode or QR code."],
  ["documents: several", "The file looks like several documents."],
  ["logo: NAME", "One mark of a sender; also seal and signature."],
  ["absent: signature", "No mark of that kind. With present, any mark of that kind."],
  ["min_score: 0.9", "Only senders and marks that are this sure."],
  ['metadata: {subject: "*invoice*"}', "The file name, subject, or other metadata."],
];

/** Unsaved text and the version that it was made from. It survives a look at another screen. */
let draft = null;
addEventListener("beforeunload", (event) => draft && managesAllMail() && event.preventDefault());

export async function rules({ signal }) {
  const [saved, departments] = await Promise.all([get("v1/rules"), readDepartments()]);
  const base = draft?.base ?? saved.version;
  const source = editor(draft?.text ?? saved.text, { "aria-label": "Rules", placeholder: EXAMPLE }, edited);
  const result = h("div.stack");
  let newDepartments = [];

  function edited() {
    // A text area gives its lines with LF, however they were saved.
    draft = source.text() === saved.text.replace(/\r\n?/g, "\n") ? null : { base, text: source.text() };
    save.disabled = true;
    discard.hidden = !draft;
    fill(result, !draft && warningCard(saved.warnings), guide());
  }

  const tryThem = action(
    async () => {
      const text = source.text();
      fill(result, working("Trying the rules on the stored mail…"));
      const { report, adds } = await dryRun(text);
      if (text !== source.text()) return;
      newDepartments = adds;
      fill(result, report);
      save.disabled = !draft;
    },
    (error) => fill(result, mistakes(error, source)),
  );
  const saveThem = action(async () => {
    if (newDepartments.length && !(await mayAdd(newDepartments, signal))) return;
    const { version } = await call("PUT", "v1/rules", { text: source.text(), replaces: base });
    notify(`Version ${version} of the rules is in force.`);
    recount();
    forget();
  });
  const add = () =>
    askForRule(source.text(), departments, ({ text, line }) => (source.replace(text), source.selectLine(line)));
  const discard = h("button.button.plain", { onclick: forget }, "Discard changes");
  const save = h(
    "button.button.primary",
    { onclick: saveThem, hidden: !managesAllMail(), title: "After a dry run" },
    "Save",
  );
  edited();

  return h(
    "div.stack",
    header(
      "Rules",
      provenance(saved),
      discard,
      h("button.button", { onclick: add }, icon("add"), "Add a rule"),
      h("button.button", { onclick: tryThem }, "Dry run"),
      save,
    ),
    changeWarning(signal, async () => {
      const { version, created_by: person } = await get("v1/rules");
      if (version === base) return null;
      const text = `${person} has saved version ${version} of the rules meanwhile.`;
      return { text, label: draft ? "Discard my changes" : "Look again", onclick: forget };
    }),
    h("div.halves", source.element, result),
  );
}

function mayAdd(departments, signal) {
  const item = ({ name, nearest }) => h("li", h("strong", name), nearest && `: the nearest is ${nearest}.`);
  const body = [
    h("p", "These rules send mail to a department that does not exist yet."),
    h("ul", departments.map(item)),
  ];
  return answerTo({ title: "Add a new department?", body, verb: "Add and save", danger: true }, signal);
}

function forget() {
  draft = null;
  showAgain();
}

function provenance({ version, created_by: person, created_at: moment }) {
  if (!version) return "There are no rules. Most mail needs none: it goes to its sender's department.";
  return [`Version ${version}, saved by `, h("bdi", person), " on ", time(moment, { whole: true })];
}

function mistakes(error, source) {
  const item = (text) => {
    const [, line, rest] = text.match(/^rules, line (\d+): (.+)/) ?? [];
    return line
      ? h(
          "li",
          h("button.link", { onclick: () => source.selectLine(Number(line)) }, `Line ${line}`),
          ": ",
          capital(rest),
        )
      : h("li", text);
  };
  return h(
    "div.card.outcome.failed",
    { role: "alert" },
    h("h2", "The rules could not be tried"),
    h("ul", error.message.split("\n").map(item)),
  );
}

function guide() {
  const saving = managesAllMail()
    ? "A dry run shows what would move; then you can save."
    : "You can try a change, and an admin can save one.";
  return h(
    "section.card.stack.guide",
    h("h2", "The first rule that fits decides"),
    h(
      "p.quiet",
      `Mail that fits none goes to its sender's department, or by what was learnt, or else to review. ${saving}`,
    ),
    h(
      "dl",
      CONDITIONS.map(([code, meaning]) => [h("dt", h("code", code)), h("dd", meaning)]),
    ),
  );
}
