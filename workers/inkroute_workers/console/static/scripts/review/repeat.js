// The first of two bills, beside the one that repeats it.
import { orNull, pageAddress, readMail } from "../core/api.js";
import { h } from "../core/dom.js";
import { fileName, time } from "../core/format.js";
import { mailLink } from "../core/router.js";
import { shown } from "../mail/fields.js";
import { DISCARDED, status } from "../mail/status.js";
import { keyHint } from "../ui/controls.js";

const COMPARED = { number: "Number", total: "Total", date: "Date", due: "Due", iban: "IBAN" };

export const repeatHold = (mail) => mail.route?.holds.find(({ reason }) => reason === "repeat");

/** Nothing if it repeats none, or if the first is gone or is not this person's to see. */
export function readFirst(mail) {
  const hold = repeatHold(mail);
  return hold && orNull(readMail(hold.value));
}

/** The repeat's `pages` with the first's cover beside them. */
export function besideTheFirst(first, pages) {
  const page = first?.pages[(first.fields.total?.page ?? 1) - 1];
  if (!page) return pages;
  const picture = h("img", { src: pageAddress(first.id, page.number, 1400), alt: "The first" });
  return h(
    "div.repeated",
    h("div", h("p.line.quiet", "This one"), pages),
    h(
      "div",
      h("p.line.quiet", "The first: ", h("a", { href: mailLink(first.id) }, fileName(first.source))),
      h(
        "section.sheets",
        { "aria-label": "The first" },
        h("figure", h("div.paper", { style: { aspectRatio: `${page.width} / ${page.height}` } }, picture)),
      ),
    ),
  );
}

/** The body of the hold's card. Discarding is not urged unless the first is seen to stand. */
export function repeatDetails(mail, first, discard) {
  if (!first) return h("p.quiet", "The first has been deleted, or went to a department that you cannot see.");
  const cells = (name) => [mail, first].map(({ fields }) => fields[name] && shown(name, fields[name].value));
  const row = (label, values, role = "cell") =>
    h(
      "div",
      { role: "row" },
      h("span", { role: "rowheader" }, label),
      values.map((each) => h("span", { role }, each || "–")),
    );
  const rows = Object.entries(COMPARED).map(([name, label]) => {
    const [own, other] = cells(name);
    return (own || other) && row(label, [own && other && own !== other ? h("mark", own) : own, other]);
  });

  return [
    h(
      "div.compared",
      { role: "table", "aria-label": "The two compared" },
      row("", ["This one", "The first"], "columnheader"),
      rows,
      row("Received", [time(mail.created_at), time(first.created_at)]),
    ),
    h("p", "The first: ", status(first)),
    first.route?.to === DISCARDED
      ? h("p.quiet", "So this is the only one left.")
      : h(
          "div.row.end",
          h("button.button", { onclick: discard, "aria-keyshortcuts": "Delete" }, keyHint("Del"), "Discard the repeat"),
        ),
  ];
}
