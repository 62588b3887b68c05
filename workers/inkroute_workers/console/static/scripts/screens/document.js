import { call, get, mailAddress, path, readMail, withQuery } from "../core/api.js";
import { recount } from "../core/counts.js";
import { h, redraw } from "../core/dom.js";
import { count, fileName, pageRange } from "../core/format.js";
import { isAdmin, managesAllMail, seesAllMail, seesStacks } from "../core/rights.js";
import { go, link, mailLink, showAgain } from "../core/router.js";
import { every } from "../core/timing.js";
import { askForSender, askToForward } from "../mail/corrections.js";
import { mistakeCard, noticeCards, readMistake } from "../mail/deliveries.js";
import { fieldsCard } from "../mail/fields.js";
import { describeChange, historyCard } from "../mail/history.js";
import { askToHold, legalHoldCards, whatRemains } from "../mail/legal-holds.js";
import { markCard, readWithMarks } from "../mail/marks.js";
import { withMessages } from "../mail/messages.js";
import { arrival, details, outcome, referenceCards } from "../mail/outcome.js";
import { highlight, sheets } from "../mail/sheets.js";
import { deliveryState, destination, isDecided, isStack, urgency } from "../mail/status.js";
import { forgetUpload } from "../mail/uploads.js";
import { canReceive, readDepartments, sendUndelivered } from "../routing/departments.js";
import { senderCard } from "../routing/naming.js";
import { ask } from "../ui/dialogs.js";
import { icon } from "../ui/icons.js";
import { empty, header } from "../ui/layout.js";
import { action, notify } from "../ui/notices.js";

export async function documentView({ id, query, signal }) {
  const [actions, pages, cards] = [h("div.row"), h("div"), h("div.stack")];
  const [route, past] = [h("div.stack"), h("div")];
  const read = h("div");
  const choose = (mark) => highlight(screen, mark.id);
  const [departments, mistake, holds, hits] = await Promise.all([
    readDepartments(),
    readMistake(),
    managesAllMail() ? get("v1/legal-holds", { document: id }) : { items: [] },
    placesOf(id, query.words),
  ]);
  let mail, messages, history;

  async function load() {
    const told = history?.changes.length;
    let marks;
    [[mail, marks, messages], history] = await Promise.all([readWithMarks(id), get(path`v1/documents/${id}/history`)]);
    const news = history.changes.slice(told ?? Infinity).at(-1);
    if (news && !signal.aborted) notify(`Meanwhile, ${describeChange(news)}.`);
    const reachable = canReceive(departments.find(({ name }) => name === mail.route?.to));
    redraw(actions, [mail.status, mail.revision, mail.parts, isFailing(mail), mail.delivery?.state], () =>
      buttons(mail, departments, reachable),
    );
    redraw(route, { ...mail, pages: null }, () => [
      outcome(mail, mistake ? undefined : reachable),
      ["pending", "failed"].includes(mail.delivery?.state) && mistakeCard(mistake),
      noticeCards(mail),
      referenceCards(mail),
      legalHoldCards(holds.items, mail),
      isDecided(mail) && senderCard(mail, senderButton(mail)),
      mail.parts && partsCard(mail),
    ]);
    redraw(pages, [mail.pages, marks, messages, mail.error], () =>
      withMessages(messages, mail.pages.length ? sheets(mail, marks, choose, hits) : noPages(mail)),
    );
    redraw(
      read,
      [mail.revision, mail.status, mail.type, mail.fields],
      () => isDecided(mail) && fieldsCard(mail, showAgain),
    );
    redraw(cards, [marks, mail.route], () => !isStack(mail) && markCards(mail, marks));
    redraw(past, history, () => historyCard(mail, history));
  }

  await load();
  every(1500, signal, async () => {
    try {
      const now = await readMail(id);
      if (JSON.stringify(now) !== JSON.stringify(mail) || now.status === "review") await load();
    } catch (error) {
      if (error.status === 404 && !signal.aborted) showAgain();
    }
  });
  const onshown = () => {
    highlight(screen, query.mark);
    screen.querySelector(".hit")?.scrollIntoView({ block: "nearest" });
  };
  const audited =
    managesAllMail() && h("a.aside", { href: link("audit", { document: id }) }, "Who sent, read or changed it");
  const hold = managesAllMail() && h("button.button.small", { onclick: () => askToHold(mail) }, "Place a legal hold");
  const found = hits.length > 0 && [` · ${count(hits.length, "place")} with “`, h("bdi", query.words), "”"];
  const screen = h(
    "div.stack",
    { onshown },
    header(fileName(mail.source), [urgency(mail), arrival(mail), repeated(mail), found], actions),
    h(
      "div.desk",
      pages,
      h("div.panel.stack", route, read, cards, past, details(mail, messages), h("div.row.apart", audited, hold)),
    ),
  );
  return screen;
}

/** Where the words stand on its pages. The inbox's filter may hold no word at all. */
async function placesOf(id, words) {
  const text = words && (await get(path`v1/documents/${id}/text`, { words }).catch(() => null));
  return text ? text.pages.flatMap(({ number, hits }) => hits.map((hit) => ({ ...hit, page: number }))) : [];
}

const READ_AGAIN = "An earlier release could not read all of it. Its pages may be numbered anew.";

const isFailing = (mail) =>
  mail.status === "failed" || ["failed", "delayed"].includes(deliveryState(mail)) || mail.failing_notices.length > 0;

function buttons(mail, departments, reachable) {
  const address = mailAddress(mail.id);
  const retry = action(() => call("POST", `${address}/retry`).then(showAgain));
  const deliver = action(() => sendUndelivered(mail.route.to, [mail.id]).then(showAgain));
  const primary = (place, picture, label) =>
    h("a.button.primary", { href: link(`${place}/${mail.id}`) }, icon(picture), label);
  return [
    isAdmin() && h("button.button", { onclick: () => askToDelete(mail) }, icon("remove"), "Delete"),
    h("a.button", { href: `${address}/original`, download: true }, icon("download"), "Original"),
    mail.status === "routed" &&
      !isStack(mail) &&
      h("button.button", { onclick: () => askToForward(mail, departments) }, icon("forward"), "Forward"),
    isFailing(mail) && h("button.button.primary", { onclick: retry }, icon("again"), "Try again"),
    mail.outdated && h("button.button", { onclick: retry, title: READ_AGAIN }, icon("again"), "Read again"),
    mail.delivery?.state === "skipped" &&
      reachable &&
      h("button.button.primary", { onclick: deliver }, icon("arrow"), "Send now"),
    mail.status === "review" && primary("review", "review", "Review"),
    mail.parts?.some((part) => part.route?.to === "review") && seesStacks() && primary("cuts", "cut", "Cut or join"),
  ];
}

/** The first may be in a department that a confined person cannot see. */
const repeated = ({ duplicate_of: first }) =>
  first && [
    " · a duplicate of ",
    seesAllMail() ? h("a", { href: mailLink(first) }, "another document") : "another document",
  ];

function senderButton(mail) {
  const label = mail.sender ? "Correct the sender" : "Name the sender";
  return h("button.button.small", { onclick: () => askForSender(mail), "data-key": "sender" }, label);
}

function markCards(mail, marks) {
  if (marks.length) return marks.map((mark) => markCard(mark));
  return mail.route && h("p.card.quiet", "No logo, seal or signature was found.");
}

function partsCard({ parts, status }) {
  const item = ({ id, pages, sender, route }) =>
    h(
      "li",
      h(
        "div",
        id ? h("a", { href: mailLink(id), "data-key": id }, pageRange(pages)) : pageRange(pages),
        h("small.line", !id && status === "routed" ? "Deleted" : (sender?.name ?? "Unknown sender")),
      ),
      route && destination(route.to),
    );
  return h("section.card.history", { "aria-label": "Parts" }, h("h3", "Its documents"), h("ol", parts.map(item)));
}

function askToDelete(mail) {
  const erased = mail.parts
    ? "The stack, every document that was cut from it, and all that was learnt from them are erased."
    : "Its file, its pictures, its text and all that was learnt from it are erased.";
  ask({
    title: mail.parts ? "Delete this stack?" : "Delete this document?",
    subject: fileName(mail.source),
    body: [
      h("p", erased, mail.file && " Its pages go from its stack too.", " This cannot be undone."),
      whatRemains(mail),
    ],
    verb: "Delete",
    danger: true,
    async submit() {
      await call("DELETE", withQuery(mailAddress(mail.id), { revision: mail.revision }));
      notify(`${fileName(mail.source)} is deleted.`);
      forgetUpload(mail.id);
      recount();
      go(link("inbox"), { replace: true });
    },
  });
}

function noPages({ error }) {
  return error
    ? empty("alert", "No page could be read", "Download the original to look at it.")
    : empty("inbox", "Not read yet", "The pages appear here as they are read.");
}
