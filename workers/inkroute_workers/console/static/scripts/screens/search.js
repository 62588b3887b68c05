import { call, form } from "../core/api.js";
import { fill, h } from "../core/dom.js";
import { count, fileName, KINDS, percent } from "../core/format.js";
import { link, remember } from "../core/router.js";
import { latestOnly } from "../core/timing.js";
import { dropTarget } from "../parts/dropping.js";
import { empty, fileButton, header, kindPicker, working } from "../parts/layout.js";
import { cropAddress, picture } from "../parts/marks.js";
import { pageAddress } from "../parts/sheets.js";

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

  async function run() {
    if (!example) return fill(results, invitation());
    remember(link("search", { kind, ...(example.file ? { upload: 1 } : example) }));
    fill(preview, example.file ? filePreview(example.file) : boxPreview(example));
    fill(results, working("Searching…"));
    const asked = call("POST", "v1/search", form({ kind, top: MOST_HITS, ...example }));
    const shown = await latest(
      asked.then(found, (error) => empty("alert", "That cannot be searched for", error.message)),
    );
    if (shown) fill(results, shown);
  }

  function take([file]) {
    if (file) example = uploaded = { file };
    run();
  }

  const picker = kindPicker(kind);
  picker.onchange = (event) => ((kind = event.target.value), run());
  addEventListener("paste", (event) => event.clipboardData.files.length && take(event.clipboardData.files), {
    signal,
  });
  run();
  return h(
    "div.stack",
    header("Search", "Find the mail that carries a mark, whether or not its sender is enrolled."),
    h("div.card.row.query", preview, picker, fileButton("button.button.primary", "Choose a crop", take)),
    results,
    dropTarget("Drop a crop to search for it", take, signal),
  );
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
        { href: link(`documents/${hit.id}`, { mark: hit.mark }) },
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
          "No page surely carries this mark",
          "Check that the kind is right, or try a tighter crop.",
        ),
    others.length > 0 && section("Less alike", others),
  ];
}

function filePreview(file) {
  const address = URL.createObjectURL(file);
  const frame = picture(address, "The crop that is searched for", file.name);
  for (const type of ["load", "error"])
    frame.firstChild.addEventListener(type, () => URL.revokeObjectURL(address));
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
  return h("a.picture", { href: link(`documents/${id}`), title: "Back to its page" }, canvas);
}

const invitation = () =>
  empty(
    "search",
    "Search by example",
    "Choose, drop or paste a crop of a logo, seal or signature. Or open any document and drag a box on its page.",
  );
