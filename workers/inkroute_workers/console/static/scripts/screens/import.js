// Importing a list. A file is always tried first, and stored only on a second step.
import { call, form } from "../core/api.js";
import { recount } from "../core/counts.js";
import { fill, h } from "../core/dom.js";
import { capital, count, number } from "../core/format.js";
import { link } from "../core/router.js";
import { latestOnly } from "../core/timing.js";
import { departmentSelect, readDepartments } from "../routing/departments.js";
import { check, choices, dropdown, field, fileButton, tabBar } from "../ui/controls.js";
import { dropTarget } from "../ui/dropping.js";
import { definitions, empty, header, showMore, table, warningCard, working } from "../ui/layout.js";
import { action } from "../ui/notices.js";

const LISTS = {
  senders: {
    back: "senders",
    columns: "It needs the columns name and department, and may have id, address, tax, iban, domain and phone.",
  },
  recipients: { back: "lists/recipients", columns: "It needs the columns name and department." },
  references: {
    back: "lists/references",
    columns: "It needs the columns reference and department. Any others are handed on with the mail.",
  },
};
const ENCODINGS = {
  "UTF-8": "UTF-8 or Unicode",
  cp1252: "Windows, Western European",
  cp1250: "Windows, Central European",
  cp1251: "Windows, Cyrillic",
  cp1253: "Windows, Greek",
  cp1254: "Windows, Turkish",
  mac_roman: "Mac, Western European",
  cp932: "Windows, Japanese",
  gb18030: "Chinese, simplified",
};
/** The label of each outcome before the list is stored, and its tone. */
const OUTCOMES = {
  rejected: ["Rejected", "failed"],
  removed: ["To remove", "review"],
  changed: ["To change", "review"],
  added: ["To add", "routed"],
  note: ["Note", "neutral"],
};
const ROWS_AT_ONCE = 100;
const MOST_DEPARTMENTS = 20;

export async function importList({ id, signal }) {
  if (!Object.hasOwn(LISTS, id ?? "")) throw Object.assign(new Error("There is no such list."), { status: 404 });
  const { back, columns } = LISTS[id];
  const [result, latest] = [h("div.stack", { "aria-live": "polite" }), latestOnly()];
  const options = optionsForm(id, await readDepartments());
  let file;

  const choose = (style, label) => fileButton(style, label, take);
  function take([chosen]) {
    file = chosen ?? file;
    if (file) send(true);
  }
  options.onchange = () => take([]);

  async function send(trial) {
    const { title, ...fields } = Object.fromEntries(new FormData(options));
    const column = title.trim() && `${id === "references" ? "reference" : "name"}=${title}`;
    const body = form({ file, ...fields, column, dry_run: trial });
    options.inert = !trial;
    fill(result, h("div.card", working(`${trial ? "Trying" : "Importing"} ${file.name}…`)));
    const answer = await latest(call("POST", `v1/${id}/import`, body).catch((failure) => ({ failure })));
    if (!answer) return;
    options.inert = false;
    options.hidden = Boolean(answer.stored);
    if (answer.failure) return fill(result, refusal(answer.failure, trial));
    if (answer.stored) recount();
    fill(result, summary(answer, buttons(answer)), warningCard(answer.warnings), rows(answer));
  }

  function refusal({ message, status }, trial) {
    // With no answer, an import may have ended all the same.
    const unknown = !trial && (!status || status >= 500);
    return h(
      "section.card.outcome.failed.stack",
      h("h2", unknown ? "It is not known whether the list was stored" : `${file.name} cannot be imported`),
      h("p", message),
      h("div.row", choose("button.button.primary", "Choose the file again")),
    );
  }

  function buttons(report) {
    if (report.stored) return h("a.button.primary", { href: link(back) }, `See the ${id}`);
    const changes = report.added + report.changed + report.removed;
    const store = h(
      "button.button.primary",
      { onclick: action(() => send(false)) },
      `Import ${count(changes, "change")}`,
    );
    return [!report.error && changes > 0 && store, choose("button.button", "Choose the file again")];
  }

  fill(
    result,
    empty(
      "upload",
      "Choose a CSV file or a workbook, or drop it here",
      columns,
      choose("button.button.primary", "Choose a file"),
    ),
  );
  return h(
    "div.stack",
    header(
      `Import ${id}`,
      "You see what would change before anything is stored.",
      h("a.button", { href: link(back) }, `Back to the ${id}`),
    ),
    h("div.importing", result, options),
    dropTarget("Drop the list to try it", take, signal),
  );
}

function optionsForm(list, departments) {
  const text = (name) => h("input", { name, autocomplete: "off", placeholder: "Found by itself" });
  return h(
    "form.card.stack",
    { "aria-label": "Options", onsubmit: (event) => event.preventDefault() },
    h("h2", "Options"),
    field(
      "Rows without a department",
      departmentSelect(departments, list === "senders" ? "Keep what they have" : "Are rejected"),
    ),
    field("Encoding of a CSV file", dropdown(Object.entries(ENCODINGS), { name: "encoding" })),
    field(`Title of the column of ${list === "references" ? "references" : "names"}`, text("title")),
    field("Sheet of a workbook", text("sheet")),
    check("Leave out rejected rows", { name: "skip_rejected" }),
    list !== "senders" && check(`Remove the ${list} that the file lacks`, { name: "replace" }),
  );
}

function summary(report, buttons) {
  const { stored, error, source, rejected, unchanged, new_departments: fresh, other_columns: others } = report;
  const changes = ["added", "changed", "removed"].filter((outcome) => report[outcome]);
  const title = stored
    ? `${source} is imported`
    : error
      ? `${count(rejected, "row")} of ${source} ${rejected > 1 ? "are" : "is"} rejected`
      : changes.length
        ? `${source} is ready to import`
        : `${source} changes nothing`;
  const tally = [
    ...changes.map((outcome) => `${number(report[outcome])} ${stored ? outcome : OUTCOMES[outcome][0].toLowerCase()}`),
    unchanged > 0 && `${number(unchanged)} unchanged`,
    rejected > 0 && !error && `${number(rejected)} left out`,
  ].filter(Boolean);
  const read = Object.entries(report.columns).map(([name, titles]) => `${name} from “${titles.join("”, “")}”`);
  const more = fresh.length > MOST_DEPARTMENTS ? ` and ${number(fresh.length - MOST_DEPARTMENTS)} more` : "";
  return h(
    `section.card.outcome.stack.${stored ? "routed" : error ? "failed" : "neutral"}`,
    h("h2", h("bdi", title)),
    h(
      "p",
      error
        ? "Nothing is stored. Mend those rows and choose the file again, or leave them out."
        : `${tally.join(", ") || "It has no rows"}.${stored ? "" : " Nothing is stored yet."}`,
    ),
    definitions([
      ["Reads", read.join(", ")],
      [report.columns.reference ? "Hands on" : "Ignores", others.join(", ")],
      ["New departments", fresh.slice(0, MOST_DEPARTMENTS).join(", ") + more],
    ]),
    h("div.row", buttons),
  );
}

/** By outcome, the most pressing first. */
function rows(report) {
  const label = (outcome) => (report.stored && outcome !== "note" ? capital(outcome) : OUTCOMES[outcome][0]);
  const having = (outcome) => report.rows.filter((row) => row.outcome === outcome);
  const total = (outcome) => report[outcome] ?? having(outcome).length;
  const tabs = Object.keys(OUTCOMES)
    .filter(total)
    .map((outcome) => [outcome, label(outcome), total(outcome)]);
  const section = h("section.stack", { "aria-label": "Rows" });
  const cells = ({ row, entry, message }) =>
    h("tr", h("td.narrow", row ?? "–"), h("td.entry", h("bdi", entry || "(empty)")), h("td.why", h("bdi", message)));

  function show(outcome, most = ROWS_AT_ONCE) {
    const listed = having(outcome);
    const focused = section.contains(document.activeElement);

    const rest = total(outcome) - listed.length;
    fill(
      section,
      h("div.row", tabBar("Outcome", choices(tabs, outcome, show))),
      table(
        label(outcome),
        ["Row", "Entry", outcome === "rejected" ? "Why" : "What"],
        listed.slice(0, most).map(cells),
      ),
      listed.length > most
        ? showMore(() => show(outcome, Infinity))
        : rest > 0 && h("div.row.centre", h("p.quiet", `And ${number(rest)} more.`)),
    );
    if (focused) section.querySelector('[aria-pressed="true"]').focus({ preventScroll: true });
  }

  if (tabs.length) show(tabs[0][0]);
  return section;
}
