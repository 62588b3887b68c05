// Dragging a box on a page, to search for what is in it or to enrol it.
import { h } from "../core/dom.js";
import { capital, KINDS } from "../core/format.js";
import { mayTeach } from "../core/rights.js";
import { link } from "../core/router.js";
import { askToEnrol } from "../routing/samples.js";

const SMALLEST_DRAG = 8;

/** The style that puts an element at `box` on its page, at any size of the page. */
export function place([x0, y0, x1, y1], { width, height }) {
  const share = (part, whole) => `${(100 * part) / whole}%`;
  return {
    left: share(x0, width),
    top: share(y0, height),
    width: share(x1 - x0, width),
    height: share(y1 - y0, height),
  };
}

export function boxTool(paper, id, page) {
  let start;
  let selection;
  const point = (event) => {
    const { left, top, width, height } = paper.getBoundingClientRect();
    const within = (share, whole) => Math.round(Math.min(Math.max(share, 0), 1) * whole);
    return [within((event.clientX - left) / width, page.width), within((event.clientY - top) / height, page.height)];
  };
  const boxTo = ([x, y]) => [
    Math.min(x, start[0]),
    Math.min(y, start[1]),
    Math.max(x, start[0]),
    Math.max(y, start[1]),
  ];

  paper.onpointerdown = (event) => {
    if (event.button !== 0 || event.target.closest("button, a")) return;
    dismiss();
    start = point(event);
    selection = paper.appendChild(h("div.selection", { style: place(boxTo(start), page) }));
    paper.setPointerCapture(event.pointerId);
  };
  paper.onpointermove = (event) => start && Object.assign(selection.style, place(boxTo(point(event)), page));
  paper.onpointerup = (event) => {
    if (!start) return;
    const box = boxTo(point(event));
    start = null;
    if (Math.min(selection.offsetWidth, selection.offsetHeight) < SMALLEST_DRAG) return dismiss();
    paper
      .appendChild(menu(id, page, box))
      .querySelector(".primary")
      .focus();
  };
  paper.onpointercancel = () => {
    start = null;
    dismiss();
  };
}

function dismiss() {
  for (const each of document.querySelectorAll(".selection, .box-menu")) each.remove();
}

function menu(id, page, box) {
  const example = { document: id, page: page.number, box: box.join() };
  const likeliest = kindAt(box, page);
  const searchAs = (kind) =>
    h(
      `a.button.small${kind === likeliest ? ".primary" : ""}`,
      { href: link("search", { kind, ...example }) },
      capital(kind),
    );
  const onkeydown = (event) => {
    event.stopPropagation();
    if (event.key === "Escape") dismiss();
  };
  const side = box[0] + box[2] < page.width ? { left: "0.5rem" } : { right: "0.5rem" };
  const style = { top: `${(100 * box[3]) / page.height}%`, ...side };
  return h(
    "div.box-menu.row",
    { role: "group", "aria-label": "Use the box", style, onkeydown },
    h("span.quiet", "Search as"),
    KINDS.map(searchAs),
    mayTeach() &&
      h(
        "button.button.small.plain",
        { type: "button", onclick: () => askToEnrol(likeliest, example, dismiss) },
        "Enrol…",
      ),
  );
}

/** The kind of the detected mark that best fills the box. Without one, a wide box is a signature. */
function kindAt(box, page) {
  const area = ([x0, y0, x1, y1]) => Math.max(x1 - x0, 0) * Math.max(y1 - y0, 0);
  const fit = (mark) => {
    const common = area(box.map((edge, index) => (index < 2 ? Math.max : Math.min)(edge, mark.box[index])));
    return common / (area(box) + area(mark.box) - common);
  };
  const [best] = page.marks.filter((mark) => fit(mark) > 0).sort((one, other) => fit(other) - fit(one));
  return best?.kind ?? (box[2] - box[0] > 2 * (box[3] - box[1]) ? "signature" : "seal");
}
