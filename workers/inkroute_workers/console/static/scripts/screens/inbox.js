import { get, withQuery } from "../core/api.js";
import { watchCounts } from "../core/counts.js";
import { fill, h, redraw } from "../core/dom.js";
import { capital, count, fileName, time } from "../core/format.js";
import { link, remember } from "../core/router.js";
import { every, latestOnly, whenTypingPauses } from "../core/timing.js";
import { dropTarget } from "../parts/dropping.js";
import { icon } from "../parts/icons.js";
import { choices, empty, fileButton, header, table } from "../parts/layout.js";
import { notify } from "../parts/notices.js";
import { status } from "../parts/status.js";
import { send } from "../parts/uploads.js";

const STATUSES = ["review", "routed", "failed", "processing", "queued"];
const EVERYTHING = { status: "", to: "", sender: "", text: "" };

export async function inbox({ query, signal }) {
  const filter = Object.fromEntries(Object.keys(EVERYTHING).map((name) => [name, query[name] ?? ""]));
  const cursors = [];
  const latest = latestOnly();
  let counts;

  const statuses = h("div.tabs", { role: "group", "aria-label": "Status" });
  const departments = h("div.chips", { role: "group", "aria-label": "Department" });
  const results = h("div.stack");
  const exporting = h("a.button", { download: true }, icon("download"), "Export CSV");
  const text = h("input", {
    type: "search",
    value: filter.text,
    "aria-label": "Filter",
    placeholder: "File name, subject, address…",
  });
  text.oninput = whenTypingPauses(() => signal.aborted || narrow({ text: text.value.trim() }));

  function narrow(change) {
    Object.assign(filter, change);
    cursors.length = 0;
    remember(link("inbox", filter));
    showFilters();
    reload();
  }

  function showFilters(fresh) {
    counts = fresh ?? counts;
    exporting.href = withQuery("v1/documents.csv", filter);
    redraw(statuses, [counts.statuses, filter.status], () =>
      choices(statusOptions(counts), filter.status, (status) => narrow({ status, to: "" })),
    );
    redraw(departments, [counts.departments, filter], () => [
      choices(
        Object.entries(counts.departments).map(([name, total]) => [name, name, total]),
        filter.to,
        (to) => narrow({ to: to === filter.to ? "" : to, status: "" }),
      ),
      filter.sender &&
        h(
          "button",
          { "aria-pressed": "true", onclick: () => narrow({ sender: "" }) },
          `From ${filter.sender}`,
          icon("close"),
        ),
    ]);
  }

  async function load() {
    const page = await latest(get("v1/documents", { ...filter, after: cursors.at(-1) }));
    if (!page) return;
    const filtered = cursors.length > 0 || Object.values(filter).some(Boolean);
    redraw(results, [page, filtered, cursors], () => {
      if (!page.items.length) return filtered ? nothingFits(clearFilters) : noMailYet();
      return [
        table("Mail", ["Document", "Senders", "Route", "Received"], page.items.map(row)),
        pager(page.next),
      ];
    });
  }

  const reload = () => load().catch((error) => notify(error.message, { problem: true }));

  function clearFilters() {
    text.value = "";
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
  return fill(
    h("div.stack"),
    header("Inbox", "Drop scans or a folder anywhere on this page.", exporting, uploadButton("Upload")),
    h("div.toolbar", statuses, text),
    departments,
    results,
    dropTarget("Drop to route this mail", send, signal),
  );
}

function statusOptions({ statuses }) {
  const total = Object.values(statuses).reduce((sum, each) => sum + each);
  return [["", "All", total], ...STATUSES.map((name) => [name, capital(name), statuses[name]])];
}

function row(mail) {
  const { subject, from } = mail.metadata;
  const about = [subject, from, count(mail.page_count, "page")].filter(Boolean).join(" · ");
  const name = h(
    "a.title",
    { href: link(`documents/${mail.id}`), "data-key": mail.id, title: mail.source },
    fileName(mail.source),
  );
  const senders = mail.senders.length
    ? h("bdi", mail.senders.join(", "))
    : h("span.quiet", mail.route ? "Unknown" : "");
  const why = mail.error?.message ?? mail.route?.rule ?? mail.route?.because[0];
  return h(
    "tr",
    h("td.wide", name, h("small.line", about)),
    h("td.middling", h("span.line", senders)),
    h("td.middling", status(mail), why && h("small.line", { title: why }, why)),
    h("td.narrow", time(mail.created_at)),
  );
}

const uploadButton = (label) => fileButton("button.button.primary", label, send, { multiple: true });

const noMailYet = () =>
  empty(
    "inbox",
    "No mail yet",
    "Drop scans here: PDF, TIFF, PNG, JPEG, HEIC or .eml. Each is read and routed as you watch.",
    uploadButton("Choose files"),
  );

const nothingFits = (onclick) =>
  empty(
    "search",
    "Nothing here",
    "No mail fits these filters.",
    h("button.button", { onclick }, "Show all mail"),
  );
