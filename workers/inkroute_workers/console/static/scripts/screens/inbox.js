import { get, withQuery } from "../core/api.js";
import { watchCounts } from "../core/counts.js";
import { h, redraw } from "../core/dom.js";
import { capital } from "../core/format.js";
import { ifConfined, mayReview, seesStacks } from "../core/rights.js";
import { link, remember } from "../core/router.js";
import { every, latestOnly } from "../core/timing.js";
import { fieldFilters, NO_FIELDS } from "../mail/field-filters.js";
import { mailTable } from "../mail/mail-table.js";
import { selection } from "../mail/selection.js";
import { DELIVERIES, DISCARDED, PARTS } from "../mail/status.js";
import { sendFiles, splitChoice } from "../mail/uploads.js";
import { readDepartments } from "../routing/departments.js";
import { choices, fileButton, filterBox, tabBar } from "../ui/controls.js";
import { dropTarget } from "../ui/dropping.js";
import { icon } from "../ui/icons.js";
import { empty, header } from "../ui/layout.js";
import { reportFailure } from "../ui/notices.js";

const STATUSES = ["review", "routed", "failed", "processing", "queued"];
const EVERYTHING = { status: "", to: "", delivery: "", sender: "", text: "", q: "", ...NO_FIELDS };
const UNDELIVERED = ["failed", "skipped", "pending"];

export async function inbox({ query, signal }) {
  const filter = Object.fromEntries(Object.keys(EVERYTHING).map((name) => [name, query[name] ?? ""]));
  const cursors = [];
  const latest = latestOnly();
  const selected = selection(await readDepartments(), () => load());
  let counts;

  const statuses = tabBar("Status");
  const departments = h("div.chips", { role: "group", "aria-label": "Department" });
  const deliveries = h("div.chips", { role: "group", "aria-label": "Delivery" });
  const advice = h("div");
  const byFields = fieldFilters(filter, narrow);
  const results = h("div.stack");
  const exporting = h("a.button", { download: true }, icon("download"), "Export CSV");
  const box = { value: filter.q, placeholder: "Sender, words or file name…", maxlength: 500 };
  const text = filterBox(box, signal, (q) => narrow({ q, text: "" }));

  function narrow(change) {
    Object.assign(filter, change);
    cursors.length = 0;
    selected.clear();
    remember(link("inbox", filter));
    showFilters();
    reload();
  }

  function showFilters(fresh) {
    counts = fresh ?? counts;
    exporting.href = withQuery("v1/documents.csv", filter);
    redraw(statuses, [counts.statuses, filter.status], () =>
      choices(statusOptions(counts), filter.status, (status) => narrow({ status, to: "", delivery: "" })),
    );
    const toggle = (name) => (value) => narrow({ [name]: value === filter[name] ? "" : value, status: "" });
    const removable = (name, label) =>
      filter[name] &&
      h(
        "button",
        { "aria-pressed": "true", onclick: () => narrow({ [name]: "" }) },
        `${label} ${filter[name]}`,
        icon("close"),
      );
    redraw(departments, [departmentOptions(counts), filter], () => [
      choices(departmentOptions(counts), filter.to, toggle("to")),
      removable("sender", "From"),
      removable("text", "Named"),
      filter.delivery === "undelivered" && removable("delivery", "Only"),
    ]);
    redraw(deliveries, [counts.deliveries, filter.delivery], () =>
      UNDELIVERED.filter((state) => counts.deliveries[state] || state === filter.delivery).map((state) => {
        const { label, tone } = DELIVERIES[state];
        const [button] = choices(
          // This filter also finds what is not getting through.
          [[state, state === "pending" ? "Still owed" : label, counts.deliveries[state]]],
          filter.delivery,
          toggle("delivery"),
        );
        button.classList.add(tone);
        return button;
      }),
    );
    redraw(advice, filter.delivery, (state) => state === "skipped" && howToDeliver());
  }

  async function load() {
    const page = await latest(get("v1/documents", { ...filter, after: cursors.at(-1) }));
    if (!page) return;
    const filtered = cursors.length > 0 || Object.values(filter).some(Boolean);
    redraw(results, [page, filter, cursors], () => {
      if (page.items.length) return [mailTable(page.items, { selection: selected, words: filter.q }), pager(page.next)];
      selected.clear();
      return filtered ? nothingFits(clearFilters) : noMailYet();
    });
  }

  const reload = () => load().catch(reportFailure);

  function clearFilters() {
    text.value = "";
    byFields.clear();
    narrow(EVERYTHING);
  }

  function pager(next) {
    const turn = (label, possible, move) => {
      const onclick = () => (move(), reload().then(() => scrollTo(0, 0)));
      return h("button.button", { disabled: !possible, "data-key": label, onclick }, label);
    };
    const older = () => cursors.includes(next) || cursors.push(next);
    return (
      (next || cursors.length > 0) &&
      h(
        "div.row.end",
        turn("Newer", cursors.length, () => cursors.pop()),
        turn("Older", next, older),
      )
    );
  }

  showFilters((await Promise.all([get("v1/counts"), load()]))[0]);
  watchCounts(showFilters, signal);
  every(2000, signal, load);
  return h(
    "div.stack",
    header("Inbox", "Drop scans or a folder anywhere on this page.", exporting, splitChoice, uploadButton("Upload")),
    // A department's mail is all routed.
    h("div.toolbar", mayReview() && statuses, text),
    h("div.row.apart", departments, deliveries),
    byFields.element,
    advice,
    results,
    selected.bar,
    dropTarget("Drop to route this mail", sendFiles, signal),
  );
}

function statusOptions({ statuses }) {
  const total = Object.values(statuses).reduce((sum, each) => sum + each);
  return [["", "All", total], ...STATUSES.map((name) => [name, capital(name), statuses[name]])];
}

function departmentOptions({ statuses, departments, discarded }) {
  return [
    ...Object.entries(departments).map(([name, total]) => [name, name, total]),
    discarded > 0 && [DISCARDED, "Discarded", discarded],
    seesStacks() && Object.values(statuses).some(Boolean) && [PARTS, "Stacks"],
  ].filter(Boolean);
}

const howToDeliver = () =>
  h(
    "p.banner",
    "This mail was skipped, since its department collected its own mail or a person said so. It can be sent from the overview.",
    h("a.button.small", { href: link("overview") }, "Go to the overview"),
  );

const uploadButton = (label) => fileButton("button.button.primary", label, sendFiles, { multiple: true });

const noMailYet = () =>
  empty(
    "inbox",
    `No mail${ifConfined()} yet`,
    "Drop mail here: PDFs, pictures, e-mails, office files, XML invoices or ZIP files. Each is read and routed as you watch.",
    uploadButton("Choose files"),
  );

const nothingFits = (onclick) =>
  empty(
    "search",
    "Nothing here",
    `No mail${ifConfined()} fits these filters.`,
    h("button.button", { onclick }, "Show all mail"),
  );
