// A strip of a file's pages, on which a person cuts and joins documents.
import { pageAddress } from "../core/api.js";
import { fill, h } from "../core/dom.js";
import { icon } from "../ui/icons.js";

const THUMBNAIL_WIDTH = 200;
/** Saving confirms every document on the strip, so it holds no more than a person will look at. */
const PAGES_EACH_SIDE = 20;
const PAGES_OF_CONTEXT = 2;
const FIXED = { routed: "Routed", deleted: "Deleted", review: "Not on this strip", failed: "Failed" };

/** The strip around the part at `index` of `cuts`. `onChange` is called after each move, cut or join. */
export function strip(cuts, index, onChange) {
  const open = openParts(cuts, index);
  const pages = pagesAround(cuts, open);
  const free = pages.filter((page) => !page.fixed);
  const own = cuts.parts[index].pages[0];
  let current = free.find((page) => page.starts && page.number >= own && page !== free[0]) ?? free[1] ?? free[0];

  /** The kept pages, by document. A cut before a page that is left out holds for the next one. */
  function documents() {
    const found = [];
    let cut = true;
    for (const page of free) {
      cut ||= page.starts;
      if (page.leftOut) continue;
      if (cut) found.push([]);
      found.at(-1).push(page);
      cut = false;
    }
    return found;
  }

  function draw() {
    const numbers = new Map(documents().flatMap((each, at) => each.map((page) => [page, at + 1])));
    for (const page of pages) describe(page, numbers.get(page), page === current);
  }

  function select(page) {
    current = page;
    draw();
    page.thumbnail.focus({ preventScroll: true });
    page.element.scrollIntoView({ block: "nearest", inline: "center" });
    onChange();
  }

  function toggle(page, property) {
    if (property !== "starts" || page !== free[0]) page[property] = !page[property];
    select(page);
  }

  for (const page of pages) {
    const src = pageAddress(cuts.file, page.number, THUMBNAIL_WIDTH);
    page.caption = h("figcaption");
    page.thumbnail = h(
      "figure",
      { onclick: !page.fixed && (() => select(page)) },
      h("img", { loading: "lazy", src: page.part?.status !== "deleted" && src, alt: "", draggable: "false" }),
      page.caption,
    );
    page.gap =
      page.fixed || page === free[0]
        ? h("span.gap")
        : h(
            "button.gap",
            { tabindex: -1, "aria-label": `Cut before page ${page.number}`, onclick: () => toggle(page, "starts") },
            icon("cut"),
          );
    page.element = h("li", page.gap, page.thumbnail);
  }
  draw();

  return {
    element: h("ol.strip", { "aria-label": "Pages" }, ...pages.map((page) => page.element)),
    documents,
    current: () => current,
    /** The last page with print before the present one: the other side of the cut. */
    previous: () => pages.findLast((page) => page.number < current.number && !page.leftOut),
    isFirst: () => current === free[0],
    move: (by) => select(free[Math.min(Math.max(free.indexOf(current) + by, 0), free.length - 1)]),
    toggleCut: () => toggle(current, "starts"),
    toggleBlank: () => toggle(current, "leftOut"),
    /** The body of a request for these cuts. */
    answer: () => ({
      replaces: [...new Set(open.map((part) => part.id))],
      parts: documents().map((each) => each.map((page) => page.number)),
      blank: free.filter((page) => page.leftOut && page.part).map((page) => page.number),
    }),
  };
}

/** The part at `index` and its neighbours in review. The parts of an uncut file can only change together. */
function openParts({ file, parts }, index) {
  if (parts[index].id === file) return parts;
  const within = (part, pages) => part?.status === "review" && pages < PAGES_EACH_SIDE;
  let [first, last] = [index, index];
  while (within(parts[first - 1], parts[index].pages[0] - parts[first].pages[0])) first -= 1;
  while (within(parts[last + 1], parts[last].pages.at(-1) - parts[index].pages.at(-1))) last += 1;
  return parts.slice(first, last + 1);
}

/** The pages of the `open` parts, the blank ones beside them, and a few `fixed` ones of their neighbours. */
function pagesAround({ pages, parts }, open) {
  const partOf = new Map(parts.flatMap((part) => part.pages.map((number) => [number, part])));
  const all = pages.map((page) => {
    const part = partOf.get(page.number);
    const fixed = Boolean(part) && !open.includes(part);
    return { ...page, part, fixed, leftOut: !part, starts: part?.pages[0] === page.number };
  });
  const isOpen = (page) => page.part && !page.fixed;
  let [first, last] = [all.findIndex(isOpen), all.findLastIndex(isOpen)];
  while (all[first - 1]?.leftOut) first -= 1;
  while (all[last + 1]?.leftOut) last += 1;
  return all.slice(Math.max(first - PAGES_OF_CONTEXT, 0), last + 1 + PAGES_OF_CONTEXT);
}

function describe(page, document, chosen) {
  const kept = page.fixed ? (FIXED[page.part.status] ?? "On its way") : `Document ${document}`;
  const role = page.leftOut ? (page.separator ? "Separator" : "Blank") : kept;
  page.element.className = page.fixed ? "fixed" : page.leftOut ? "left-out" : document % 2 ? "odd" : "even";
  page.gap.classList.toggle("cut", page.starts);
  if (page.gap.matches("button")) page.gap.ariaPressed = String(page.starts);
  Object.assign(page.thumbnail, {
    ariaLabel: `Page ${page.number}: ${role}`,
    ariaCurrent: chosen ? "true" : null,
    tabIndex: chosen ? 0 : -1,
  });
  fill(page.caption, h("strong", page.number), role);
}
