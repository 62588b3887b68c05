import { get } from "../core/api.js";
import { h } from "../core/dom.js";
import { count, KINDS, number } from "../core/format.js";
import { ifConfined, managesAllMail, seesAllMail } from "../core/rights.js";
import { link, remember } from "../core/router.js";
import { picture, sampleAddress } from "../mail/marks.js";
import { destination } from "../mail/status.js";
import { readDepartments } from "../routing/departments.js";
import { ignoredEvidence } from "../routing/evidence.js";
import { EVIDENCE, findSender } from "../routing/naming.js";
import { askToAdd } from "../routing/sender-dialogs.js";
import { filterBox } from "../ui/controls.js";
import { icon } from "../ui/icons.js";
import { empty, header, pagedList, table } from "../ui/layout.js";
import { senderView } from "./sender.js";

/** All the senders, or the one with that `id` or `query.name`. */
export async function senders({ id, query, signal }) {
  id ??= query.name && (await findSender(query.name))?.id;
  if (id) {
    if (!signal.aborted) remember(link(`senders/${id}`));
    return senderView(id, signal);
  }
  const text = filterBox({ value: query.text ?? query.name, placeholder: "Name…" }, signal, (typed) => {
    remember(link("senders", { text: typed }));
    list.reload();
  });
  const wanted = () => text.value.trim();
  const nothing = () =>
    wanted() ? empty("search", "Nothing here", `No sender${ifConfined()} has such a name.`) : noSenders();
  const list = pagedList(
    (after) => get("v1/senders", { text: wanted(), after }),
    (found) => (found.length ? table("Senders", ["Mark", "Sender", "Department", "Mail"], found.map(row)) : nothing()),
  );

  const [ignored, departments] = await Promise.all([
    seesAllMail() && ignoredEvidence(),
    readDepartments(),
    list.load(),
  ]);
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
    list.element,
    ignored,
  );
}

function row({ id, name, department, documents, samples, evidence, own_id: ownId }) {
  const ofKind = (kind) => samples.filter((sample) => sample.kind === kind);
  const [sample] = KINDS.flatMap(ofKind);
  const marks = KINDS.filter((kind) => ofKind(kind).length).map((kind) => count(ofKind(kind).length, kind));
  const known = [
    ...(ownId ? [`No. ${ownId}`] : []),
    ...marks,
    ...new Set(evidence.map(({ kind }) => EVIDENCE[kind] ?? kind)),
  ];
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
  if (!seesAllMail()) return empty("senders", "No senders", "No sender's mail always goes to your departments.");
  return empty(
    "senders",
    "No sender is known yet",
    "One letter is enough to learn a sender. With an archive of mail, discovery finds them for you.",
    h("a.button", { href: link("discovery") }, "Go to discovery"),
  );
}
