import { call, form, get, pageAddress } from "../core/api.js";
import { fill, h } from "../core/dom.js";
import { count, fileName, KINDS, percent } from "../core/format.js";
import { ifConfined } from "../core/rights.js";
import { link, mailLink, remember } from "../core/router.js";
import { latestOnly } from "../core/timing.js";
import { cropAddress, picture } from "../mail/marks.js";
import { fileButton, kindPicker } from "../ui/controls.js";
import { dropTarget } from "../ui/dropping.js";
import { icon } from "../ui/icons.js";
import { empty, header, table, working } from "../ui/layout.js";

const MOST_HITS = 60;
const MOST_UNLIKELY = 8;
/** The last uploaded crop, so that Back from a hit finds the search again. */
let uploaded;

export async function search({ query, signal }) {
  let kind = KINDS.includes(query.kind) ? query.kind : "logo";
  let example = query.document
    ? { document: query.document, page: query.page, box: query.box }
    : query.upload && uploaded;
  const [preview, results, latest] = [h("div"), h("div.stack"), latestOnly()];

  const words = h("input", {
    type: "search",
    value: query.words,
    required: true,
    maxlength: 1000,
    "aria-label": "Words",
    placeholder: 'Words, "a phrase" or a prefix*',
    "data-first": !example && !query.words,
  });

  async function show(answer) {
    fill(results, working("Searching…"));
    const shown = await latest(answer.catch((error) => empty("alert", "That cannot be searched for", error.message)));
    if (shown) fill(results, shown);
  }

  function findWords(event) {
    event?.preventDefault();
    const wanted = words.value.trim();
    example = null;
    fill(preview);
    remember(link("search", { words: wanted }));
    show(get("v1/search/words", { words: wanted, top: MOST_HITS }).then(({ hits }) => foundWords(hits, wanted)));
  }

  function run() {
    if (!example) return;
    words.value = "";
    remember(link("search", { kind, ...(example.file ? { upload: 1 } : example) }));
    fill(preview, example.file ? filePreview(example.file) : boxPreview(example));
    show(call("POST", "v1/search", form({ kind, top: MOST_HITS, ...example })).then(found));
  }

  function take([file]) {
    if (file) example = uploaded = { file };
    run();
  }

  const picker = kindPicker(kind);
  picker.onchange = (event) => ((kind = event.target.value), run());
  addEventListener("paste", (event) => event.clipboardData.files.length && take(event.clipboardData.files), { signal });
  fill(results, invitation());
  if (query.words) findWords();
  else run();
  return h(
    "div.stack",
    header("Search", "Find mail by its words, or by a mark that it carries."),
    h(
      "div.halves.queries",
      h(
        "form.card.row.words",
        { role: "search", onsubmit: findWords },
        words,
        h("button.button.primary", icon("search"), "Search"),
      ),
      h("div.card.row.query", preview, picker, fileButton("button.button", "Choose a crop", take)),
    ),
    results,
    dropTarget("Drop a crop to search for it", take, signal),
  );
}

function foundWords(hits, words) {
  if (!hits.length) {
    const text = "A document must hold every word. The text of new mail is read a little after it is routed.";
    return empty("search", `No mail${ifConfined()} has these words`, text);
  }
  const row = ({ id, source, page, text }) =>
    h(
      "tr",
      h("td.middling", h("a.title", { href: mailLink(id, { words }), title: source }, fileName(source))),
      h("td.wide.widest", h("bdi.line", text)),
      h("td.narrow", page),
    );
  const tally = hits.length === MOST_HITS ? `The newest ${MOST_HITS} documents` : count(hits.length, "document");
  return [
    h("h2", { role: "status" }, `${tally} with these words`),
    table("Hits", ["Document", "Line", "Page"], hits.map(row)),
  ];
}

function found({ hits, likely_from: least, warning }) {
  const likely = hits.filter((hit) => hit.score >= least);
  const others = hits.slice(likely.length, likely.length + MOST_UNLIKELY);
  const tally = likely.length === MOST_HITS ? `The best ${MOST_HITS} pages` : count(likely.length, "page");
  const section = (title, list) =>
    h("section.stack", h("h2", { role: "status" }, title), h("ul.tiles", list.map(tile)));
  const tile = (hit) =>
    h(
      "li",
      h(
        "a.card.tile",
        { href: mailLink(hit.id, { mark: hit.mark }) },
        picture(cropAddress(hit.mark), ""),
        h("bdi.title", { title: hit.source }, fileName(hit.source)),
        h(
          "span.row.apart",
          h("small.quiet", `Page ${hit.page}`),
          h(hit.score >= least ? "span.pill.routed" : "span.pill", percent(hit.score)),
        ),
      ),
    );
  return [
    warning && h("p.banner", warning),
    likely.length
      ? section(`${tally} with this mark`, likely)
      : empty(
          "search",
          `No page${ifConfined()} surely carries this mark`,
          "Check that the kind is right, or try a tighter crop.",
        ),
    others.length > 0 && section("Less alike", others),
  ];
}

function filePreview(file) {
  const address = URL.createObjectURL(file);
  const frame = picture(address, "The crop that is searched for", file.name);
  for (const type of ["load", "error"]) frame.firstChild.addEventListener(type, () => URL.revokeObjectURL(address));
  return frame;
}

function boxPreview({ document: id, page, box = "" }) {
  const [x0, y0, x1, y1] = box.split(",").map(Number);
  const canvas = h("canvas", { role: "img", "aria-label": "The box that is searched for" });
  const scale = Math.min(1, 480 / Math.max(x1 - x0, y1 - y0));
  const image = h("img", { src: pageAddress(id, page ?? 1) });
  image.onload = () => {
    Object.assign(canvas, { width: (x1 - x0) * scale, height: (y1 - y0) * scale });
    canvas.getContext("2d").drawImage(image, x0, y0, x1 - x0, y1 - y0, 0, 0, canvas.width, canvas.height);
  };
  return h("a.picture", { href: mailLink(id), title: "Back to its page" }, canvas);
}

const invitation = () =>
  empty(
    "search",
    "Search by words or by example",
    "Type some words. To find a logo, seal or signature, choose, drop or paste a crop of it, or drag a box on any page.",
  );
