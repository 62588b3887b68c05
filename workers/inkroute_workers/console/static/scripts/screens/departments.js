import { call, get, path } from "../core/api.js";
import { recount } from "../core/counts.js";
import { h } from "../core/dom.js";
import { capital, count, number } from "../core/format.js";
import { managesAllMail } from "../core/rights.js";
import { link, showAgain } from "../core/router.js";
import { departmentSelect } from "../routing/departments.js";
import { setupCard } from "../routing/setups.js";
import { changeWarning } from "../ui/changes.js";
import { field, rowButton } from "../ui/controls.js";
import { ask } from "../ui/dialogs.js";
import { icon } from "../ui/icons.js";
import { empty, header, table } from "../ui/layout.js";
import { action, notifyWith } from "../ui/notices.js";

const LEADS = { rules: "rule", senders: "sender", recipients: "recipient", references: "reference" };
const read = async (uses) => (await get("v1/departments", { closed: true, uses })).items;
const revisions = (departments) => departments.map((each) => each.revision).join();

export async function departments({ signal }) {
  const all = await read(true);
  const [open, closed] = [all.filter((each) => !each.closed), all.filter((each) => each.closed)];
  const add = () => h("button.button.primary", { onclick: askToAdd }, icon("add"), "Add a department");
  const columns = ["Department", "Destination", "Mail", ...(managesAllMail() ? ["Change"] : [])];
  const listing = (label, some) =>
    table(
      label,
      columns,
      some.map((each) => row(each, open)),
    );
  return h(
    "div.stack.departments",
    header("Departments", "Where mail can go, and what leads there.", managesAllMail() && add()),
    changeWarning(
      signal,
      async () => revisions(await read(false)) !== revisions(all) && "The departments have been changed meanwhile.",
    ),
    open.length
      ? listing("Departments", open)
      : empty("departments", "No department is open", "Add one here, or name it for a sender or in a rule."),
    closed.length > 0 && [
      h("h2", "Closed"),
      h("p.quiet", "They keep their mail, and get no more. What would go there waits in review."),
      listing("Closed departments", closed),
    ],
    managesAllMail() && setupCard(),
  );
}

function row(department, open) {
  const { name, channel, uses, former_names: former, closed, like } = department;
  const others = open.filter((each) => each !== department);

  const reopen = action(() => change(department, "reopen", {}, `${name} is open.`));
  const changes = [
    rowButton("Rename", name, () => askToRename(department)),
    others.length > 0 && rowButton("Merge", name, () => askToMerge(department, others)),
    closed ? rowButton("Reopen", name, reopen) : rowButton("Close", name, () => askToClose(department)),
  ];
  const facts = [
    uses && (leads(uses) || "No rule, sender or list leads here"),
    uses?.keys > 0 && count(uses.keys, "key"),
    former.length > 0 && `formerly ${former.join(", ")}`,
  ];
  const nowhere = h(closed ? "span" : "span.pill.review", "No destination");
  return h(
    "tr",
    h(
      "td.wide.widest",
      h("div.row", h("strong", name), like && h("span.pill.review", `Mistyped for ${like}?`)),
      h("small.quiet", facts.filter(Boolean).join(" · ")),
    ),
    h("td.narrow", channel ? (channel === "none" ? "Collects its mail" : capital(channel)) : nowhere),
    h("td.narrow", uses && h("a", { href: link("inbox", { to: name }) }, count(uses.documents, "document"))),
    managesAllMail() && h("td.narrow", h("div.row.changes", changes)),
  );
}

function leads(uses) {
  const listed = Object.entries(LEADS).map(([what, noun]) => uses[what] > 0 && count(uses[what], noun));
  return [...listed, uses.learnt > 0 && `learnt from ${number(uses.learnt)}`].filter(Boolean).join(" · ");
}

async function change({ name, revision }, verb, terms, done) {
  const { notes } = await call("POST", path`v1/departments/${name}/${verb}`, { ...terms, revision });
  notifyWith(done, notes);
  recount();
  showAgain();
}

const nameField = (label, value) => [
  field(
    label,
    h("input", { name: "name", value, required: true, autofocus: true, autocomplete: "off", autocapitalize: "off" }),
  ),
  h("small.quiet", "Small letters, digits, - and _. It also names a folder."),
];

function askToAdd() {
  ask({
    title: "Add a department",
    verb: "Add",
    body: nameField("Name"),
    async submit(fields) {
      const { name, notes } = await call("POST", "v1/departments", { name: fields.get("name") });
      notifyWith(`${name} is a department.`, notes);
      showAgain();
    },
  });
}

function askToRename(department) {
  ask({
    title: "Rename this department",
    subject: department.name,
    verb: "Rename",
    body: [
      nameField("New name", department.name),
      h(
        "p.quiet",
        "Rules, senders, lists, keys and stored mail follow. It keeps its destination, and the old name still means it.",
      ),
    ],
    submit: (fields) => change(department, "rename", { name: fields.get("name") }, `${department.name} is renamed.`),
  });
}

function askToMerge(department, others) {
  const into = departmentSelect(others, "Choose…", { required: true });
  into.value = department.like ?? "";
  ask({
    title: "Merge this department",
    subject: department.name,
    verb: "Merge",
    danger: true,
    body: [
      field("The department that stays", into),
      h(
        "p.quiet",
        `It gets all that leads to ${department.name}, its ${count(department.uses.documents, "document")}, and the deliveries `,
        "that are still owed. Whoever may see the mail of one then sees that of both. This cannot be undone.",
      ),
    ],
    submit: () =>
      change(department, "merge", { into: into.value }, `${department.name} is now a part of ${into.value}.`),
  });
}

function askToClose(department) {
  const leading = leads(department.uses);
  ask({
    title: "Close this department",
    subject: department.name,
    verb: "Close it",
    body: [
      h("p", "It keeps its mail, and gets no more. What would go there, or is still owed to it, waits in review."),
      leading &&
        h("p.quiet", `This still leads there: ${leading}. To send that mail elsewhere, merge the department instead.`),
    ],
    submit: () => change(department, "close", {}, `${department.name} is closed.`),
  });
}
