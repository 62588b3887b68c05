import { call, get, isAdmin, path } from "../core/api.js";
import { recount } from "../core/counts.js";
import { h, redraw } from "../core/dom.js";
import { fileName } from "../core/format.js";
import { go, link, showAgain } from "../core/router.js";
import { every } from "../core/timing.js";
import { ask } from "../parts/dialogs.js";
import { icon } from "../parts/icons.js";
import { empty, header } from "../parts/layout.js";
import { markCard } from "../parts/marks.js";
import { action, notify } from "../parts/notices.js";
import { arrival, details, outcome } from "../parts/outcome.js";
import { highlight, sheets } from "../parts/sheets.js";
import { isUnfinished } from "../parts/status.js";

/** The marks, from the top down, are read second: those of a finished document are then its final ones. */
export async function readWithMarks(id) {
  const mail = await get(path`v1/documents/${id}`);
  const { items } = await get(path`v1/documents/${id}/marks`);
  return [mail, items.sort((one, other) => one.page - other.page || one.box[1] - other.box[1])];
}

export async function documentView({ id, query, signal }) {
  const [actions, pages, route, cards] = [h("div.row"), h("div"), h("div"), h("div.stack")];
  const choose = (mark) => highlight(screen, mark.id);
  let mail;

  async function load() {
    let marks;
    [mail, marks] = await readWithMarks(id);
    redraw(actions, [mail.status, mail.delivery?.state], () => buttons(mail));
    redraw(route, { ...mail, pages: null }, outcome);
    redraw(pages, [mail.pages, marks, mail.error], () =>
      mail.pages.length ? sheets(mail, marks, choose) : noPages(mail),
    );
    redraw(cards, [marks, Boolean(mail.route)], () =>
      marks.length
        ? marks.map((mark) => markCard(mark))
        : mail.route && h("p.card.quiet", "No logo, seal or signature was found."),
    );
  }

  await load();
  const mayChange = () =>
    isUnfinished(mail) || mail.status === "review" || mail.delivery?.state === "pending";
  every(1500, signal, async () => mayChange() && load());
  const screen = h(
    "div.stack",
    { onshown: () => highlight(screen, query.mark) },
    header(fileName(mail.source), arrival(mail), actions),
    h("div.desk", pages, h("div.panel.stack", route, cards, details(mail))),
  );
  return screen;
}

function buttons(mail) {
  const address = path`v1/documents/${mail.id}`;
  const retry = action(async () => {
    await call("POST", `${address}/retry`);
    showAgain();
  });
  const failed = mail.status === "failed" || mail.delivery?.state === "failed";
  return [
    isAdmin() && h("button.button", { onclick: () => askToDelete(address) }, icon("remove"), "Delete"),
    h("a.button", { href: `${address}/original`, download: true }, icon("download"), "Original"),
    failed && h("button.button.primary", { onclick: retry }, icon("again"), "Try again"),
    mail.status === "review" &&
      h("a.button.primary", { href: link(`review/${mail.id}`) }, icon("review"), "Review"),
  ];
}

function askToDelete(address) {
  ask({
    title: "Delete this document?",
    body: h(
      "p",
      "Its file, its pictures and any samples enrolled from it are erased. This cannot be undone.",
    ),
    verb: "Delete",
    danger: true,
    async submit() {
      await call("DELETE", address);
      notify("The document is deleted.");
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
