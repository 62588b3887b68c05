// A document's pages, with their marks drawn on them.
import { pageAddress } from "../core/api.js";
import { h } from "../core/dom.js";
import { capital } from "../core/format.js";
import { mayTeach } from "../core/rights.js";
import { HOLDS } from "../review/holds.js";
import { icon } from "../ui/icons.js";
import { boxTool, place } from "./box-tool.js";

const WIDTH = 1400;

/** `choose(mark)` is called when a mark's label is clicked. `hits` are `{ page, box, text }` of found words. */
export function sheets(mail, marks, choose, hits = []) {
  // A finger scrolls the page unless it is told to draw.
  const drawing = h("button.button.small.touch-only", { type: "button", "aria-pressed": "false" }, "Draw a box");
  drawing.onclick = () => (drawing.ariaPressed = String(element.classList.toggle("drawing")));
  const hint = h(
    "p.hint",
    icon("box"),
    `Drag a box on a page to search for that mark${mayTeach() ? ", or to enrol it" : ""}.`,
    drawing,
  );
  // A part that is not stored yet has no id either, but then its stack is not routed.
  const deleted = mail.status === "routed" ? (mail.parts ?? []).flatMap((part) => (part.id ? [] : part.pages)) : [];
  const kept = mail.pages.filter(({ number }) => !deleted.includes(number));
  const on = (page, placed) => placed.filter((each) => each.page === page.number);
  const pages = kept.map((page) => sheet(mail, page, on(page, marks), choose, on(page, hits)));
  const element = h("section.sheets", { "aria-label": "Pages" }, hint, pages);
  return element;
}

/** Single out a mark on its page and among the cards, and unless told not to, bring both into view. */
export function highlight(root, id, { scroll = true } = {}) {
  for (const each of root.querySelectorAll("[data-mark]")) {
    const chosen = each.classList.toggle("chosen", each.dataset.mark === String(id));
    if (chosen && scroll) each.scrollIntoView({ block: "nearest" });
  }
}

function sheet(mail, page, marks, choose, hits) {
  const caption = `Page ${page.number} of ${mail.page_count}`;
  const paper = h(
    "div.paper",
    { style: { aspectRatio: `${page.width} / ${page.height}` }, "data-of": mail.id, "data-page": page.number },
    h("img", { loading: "lazy", src: pageAddress(mail.id, page.number, WIDTH), alt: caption, draggable: "false" }),
    marks.map((mark) => outline(mark, page, choose)),
    (mail.route?.holds ?? []).map((hold, index) => hold.page === page.number && heldPlace(hold, index, page)),
    hits.map(({ box, text }) => h("mark.hit", { style: place(box, page), title: text })),
  );
  boxTool(paper, mail.id, page);
  return h(
    "figure",
    paper,
    h(
      "figcaption",
      caption,
      page.separator ? " · a separator sheet" : page.blank && " · blank",
      h("a", { href: pageAddress(mail.id, page.number), target: "_blank" }, "Full size"),
    ),
  );
}

/** A hold without a box concerns the whole page. */
function heldPlace({ reason, box }, index, page) {
  const style = place(box ?? [0, 0, page.width, page.height], page);
  const element = h("div.outline.held", { "data-hold": index, style }, h("span", HOLDS[reason]));
  // The label stands beside the words, where there is room, so that it hides no line of the address.
  element.classList.toggle("label-after", box?.[2] < page.width * 0.72);
  element.classList.toggle("at-right", box?.[0] > page.width * 0.65);
  return element;
}

function outline(mark, page, choose) {
  const [x0, y0] = mark.box;
  const label = mark.match?.name ?? (mark.doubtful ? `${mark.candidates[0]?.name ?? ""}?` : `Unknown ${mark.kind}`);
  const tag = h("button", { type: "button", title: capital(mark.kind), onclick: () => choose(mark) }, label);
  const box = h(`div.outline.${mark.kind}`, { "data-mark": mark.id, style: place(mark.box, page) }, tag);
  box.classList.toggle("unnamed", !mark.match);
  box.classList.toggle("at-right", x0 > page.width * 0.65);
  // A seal often covers a signature, so their labels take opposite edges.
  box.classList.toggle("label-below", y0 < page.height * 0.03 || mark.kind === "signature");
  return box;
}
