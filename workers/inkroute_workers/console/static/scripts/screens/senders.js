import { get } from "../core/api.js";
import { fill, h } from "../core/dom.js";
import { count, KINDS, number } from "../core/format.js";
import { ifConfined, managesAllMail, seesAllMail } from "../core/rights.js";
import { link, remember } from "../core/router.js";
import { latestOnly, whenTypingPauses } from "../core/timing.js";
import { readDepartments } from "../parts/departments.js";
import { ignoredEvidence } from "../parts/evidence.js";
import { icon } from "../parts/icons.js";
import { empty, header, table } from "../parts/layout.js";
import { picture, sampleAddress } from "../parts/marks.js";
import { EVIDENCE, findSender } from "../parts/naming.js";
import { action } from "../parts/notices.js";
import { askToAdd } from "../parts/sender-dialogs.js";
import { destination } from "../parts/status.js";
import { senderView } from "./sender.js";

/** All the senders, or the one with that `id` or `query.name`. */
export async function senders({ id, query, signal }) {
  id ??= query.name && (await findSender(query.name))?.id;
  if (id) {
    if (!signal.aborted) remember(link(`senders/${id}`));
    return senderView(id, signal);
  }
  const [results, latest] = [h("div.stack"), latestOnly()];
  const text = h("input", {
    type: "search",
    maxlength: 200,
    value: query.text ?? query.name,
    "aria-label": "Filter",
    placeholder: "Name…",
  });
  const wanted = () => text.value.trim();
  text.oninput = whenTypingPauses(() => {
    if (signal.aborted) return;
    remember(link("senders", { text: wanted() }));
    action(() => load())();
  });

  async function load(after, rows = []) {
    const page = await latest(get("v1/senders", { text: wanted(), after }));
    if (!page) return;
    rows.push(...page.items.map(row));
    const more = h("button.button", { onclick: action(() => load(page.next, rows)) }, "Show more");
    const nothing = wanted() ? empty("search", "Nothing here", `No sender${ifConfined()} has such a name.`) : noSenders();
    fill(
      results,
      rows.length ? table("Senders", ["Mark", "Sender", "Department", "Mail"], rows) : nothing,
      page.next && h("div.row.centre", more),
    );
  }

  const [ignored, departments] = await Promise.all([seesAllMail() && ignoredEvidence(), readDepartments(), load()]);
  const add = () => askToAdd(departments);
  return h(
    "div.stack",
    header(
      "Senders",
      "Who writes to you, how they are known, and where their mail goes.",
      text,
      managesAllMail() && h("a.button", { href: link("import/senders") }, icon("upload"), "Import a list"),
      seesAllMail() && h("button.button.primary", { onclick: add }, icon("add"), "Add a sender"),
    ),
    results,
    ignored,
  );
}

function row({ id, name, department, documents, samples, evidence, own_id: ownId }) {
  const ofKind = (kind) => samples.filter((sample) => sample.kind === kind);
  const [sample] = KINDS.flatMap(ofKind);
  const marks = KINDS.filter((kind) => ofKind(kind).length).map((kind) => count(ofKind(kind).length, kind));
  const known = [...(ownId ? [`No. ${ownId}`] : []), ...marks, ...new Set(evidence.map(({ kind }) => EVIDENCE[kind] ?? kind))];
  return h(
    "tr",
    h("td.emblem", sample ? picture(sampleAddress(sample.id), "") : h("span.picture", h("small", "No mark"))),
    h(
      "td.wide.widest",
      h("a.title", { href: link(`senders/${id}`) }, name),
      h("small.line", known.join(" · ") || "No evidence yet"),
    ),
    h("td.narrow", department ? destination(department) : "None"),
    h("td.narrow", number(documents)),
  );
}

function noSenders() {
  if (!seesAllMail())
    return empty("senders", "No senders", "No sender's mail always goes to your departments.");
  return empty(
    "senders",
    "No sender is known yet",
    "One letter is enough to learn a sender. With an archive of mail, discovery finds them for you.",
    h("a.button", { href: link("discovery") }, "Go to discovery"),
  );
}
