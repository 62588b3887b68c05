// The references and the recipients: the lists that route mail whoever sent it.
import { call, get, orNull, path, withQuery } from "../core/api.js";
import { fill, h } from "../core/dom.js";
import { count } from "../core/format.js";
import { ifConfined, managesAllMail, seesAllMail } from "../core/rights.js";
import { go, link, remember, showAgain } from "../core/router.js";
import { destination } from "../mail/status.js";
import { departmentInput, meantDepartment, readDepartments } from "../routing/departments.js";
import { choices, field, filterBox, rowButton, tabBar } from "../ui/controls.js";
import { ask } from "../ui/dialogs.js";
import { icon } from "../ui/icons.js";
import { empty, header, pagedList, table } from "../ui/layout.js";
import { notify } from "../ui/notices.js";

const LISTS = {
  references: {
    title: "References",
    noun: "reference",
    about: "Mail that quotes a claim, policy, order or case number goes to its department, whoever sent it.",
    filter: ["start", "Begins with…"],
    columns: ["Reference", "Department", "Handed on"],
    label: "Reference, as it is printed",
    name: (entry) => entry.reference,
    more: (entry) =>
      Object.entries(entry.details)
        .map((pair) => pair.join(": "))
        .join(" · "),
    address: (entry) => referenceAddress(entry.reference),
    async add(reference, department) {
      const listed = await orNull(get(referenceAddress(reference)));
      if (listed) throw new Error(`${listed.reference} is listed already, for ${listed.department}.`);
      await call("PUT", referenceAddress(reference), { department });
    },
    move: ({ reference, details, kind, revision }, department) =>
      call("PUT", referenceAddress(reference), { department, details, kind, revision }),
  },
  recipients: {
    title: "Recipients",
    noun: "recipient",
    about: "Mail that is addressed to a person or a unit goes to their department, whoever sent it.",
    filter: ["text", "Name…"],
    columns: ["Recipient", "Department", "Listed by"],
    label: "Person or unit, as mail addresses them",
    name: (entry) => entry.name,
    more: (entry) => entry.created_by,
    address: (entry) => path`v1/recipients/${entry.id}`,
    add: (name, department) => call("POST", "v1/recipients", { name, department }),
    move: ({ id, revision }, department) => call("PATCH", path`v1/recipients/${id}`, { department, revision }),
  },
};

const referenceAddress = (reference) => path`v1/references/${reference}`;

export async function lists({ id, query, signal }) {
  const which = Object.hasOwn(LISTS, id ?? "") ? id : "references";
  const list = LISTS[which];
  const [departments, total] = [await readDepartments(), h("p.quiet", { role: "status" })];
  const text = filterBox({ value: query.text, placeholder: list.filter[1], maxlength: 100 }, signal, (typed) => {
    remember(link(`lists/${which}`, { text: typed }));
    entries.reload();
  });
  const wanted = () => text.value.trim();
  const importing = (style) =>
    managesAllMail() && h(style, { href: link(`import/${which}`) }, icon("upload"), "Import a list");

  function draw(found, page) {
    const isFirstPage = found.length === page.items.length;
    if (isFirstPage) fill(total, !wanted() && page.total > 0 && count(page.total, list.noun));
    const rows = found.map((entry) => row(list, entry, departments));
    if (rows.length) return table(list.title, [...list.columns, ...(seesAllMail() ? ["Change"] : [])], rows);
    return wanted()
      ? empty("search", "Nothing here", `No ${list.noun}${ifConfined()} fits that.`)
      : empty("lists", `No ${list.noun}${ifConfined()} is listed`, hint(list), importing("a.button"));
  }

  const entries = pagedList((after) => get(`v1/${which}`, { [list.filter[0]]: wanted(), after }), draw);
  await entries.load();
  const titles = Object.entries(LISTS).map(([name, { title }]) => [name, title]);
  const tabs = choices(titles, which, (name) => go(link(`lists/${name}`)));
  return h(
    "div.stack.lists",
    header(
      "Lists",
      list.about,
      seesAllMail() &&
        h("button.button", { onclick: () => askToAdd(list, departments) }, icon("add"), `Add a ${list.noun}`),
      importing("a.button.primary"),
    ),
    h("div.row.apart", tabBar("List", tabs), h("div.row", text)),
    total,
    entries.element,
  );
}

const hint = ({ columns }) =>
  managesAllMail()
    ? `Import a CSV file or a workbook with a column for the ${columns[0].toLowerCase()} and one for the department.`
    : "An admin can import them from a CSV file or a workbook.";

function row(list, entry, departments) {
  const name = list.name(entry);

  return h(
    "tr",
    h("td.middling", h("bdi.title", { title: name }, name)),
    h("td.narrow", destination(entry.department)),
    h("td.wide.widest", h("bdi.line.quiet", { title: list.more(entry) }, list.more(entry))),
    seesAllMail() &&
      h(
        "td.narrow",
        h(
          "div.row.changes",
          rowButton("Move", name, () => askToMove(list, entry, departments)),
          rowButton("Remove", name, () => askToRemove(list, entry)),
        ),
      ),
  );
}

/** Ask for a department, and `save(department, answers)` unless the person thinks again. */
function askForDepartment(question, departments, save, ...before) {
  const to = field("Department", departmentInput(departments, { required: true }));
  async function submit(answers) {
    const department = await meantDepartment(answers.get("to"));
    if (!department) return;
    notify(await save(department, answers));
    showAgain();
  }
  ask({ ...question, body: [before, to], submit });
}

function askToAdd(list, departments) {
  const name = field(list.label, h("input", { name: "name", required: true, maxlength: 100, autocomplete: "off" }));
  async function save(department, answers) {
    await list.add(answers.get("name"), department);
    return `Mail for ${answers.get("name")} goes to ${department}.`;
  }
  askForDepartment({ title: `Add a ${list.noun}`, verb: "Add" }, departments, save, name);
}

function askToMove(list, entry, departments) {
  async function save(department) {
    await list.move(entry, department);
    return `Mail for ${list.name(entry)} goes to ${department} from now on.`;
  }
  askForDepartment({ title: "Move to another department", subject: list.name(entry), verb: "Move" }, departments, save);
}

function askToRemove(list, entry) {
  ask({
    title: `Remove this ${list.noun}?`,
    subject: list.name(entry),
    body: h("p", "Mail that has been routed stays where it went."),
    verb: "Remove",
    danger: true,
    async submit() {
      await call("DELETE", withQuery(list.address(entry), { revision: entry.revision }));
      notify(`${list.name(entry)} is no longer listed.`);
      showAgain();
    },
  });
}
