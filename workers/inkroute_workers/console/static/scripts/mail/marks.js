// A mark beside the enrolled sample that it resembles.
import { get, path, readMail } from "../core/api.js";
import { fill, h } from "../core/dom.js";
import { percent } from "../core/format.js";
import { seesAllMail } from "../core/rights.js";
import { link } from "../core/router.js";
import { icon } from "../ui/icons.js";
import { kindLabel } from "../ui/layout.js";
import { readMessages } from "./messages.js";

export const cropAddress = (id) => path`v1/marks/${id}/crop`;
export const sampleAddress = (id) => path`v1/gallery/${id}/crop`;

/** The marks, from the top down, are read second: those of a finished document are then its final ones. */
export async function readWithMarks(id) {
  const mail = await readMail(id);
  const [{ items }, messages] = await Promise.all([get(path`v1/documents/${id}/marks`), readMessages(id)]);
  return [mail, items.sort((one, other) => one.page - other.page || one.box[1] - other.box[1]), messages];
}

export function picture(src, alt, ifMissing = "No longer stored") {
  const onerror = () => fill(frame, h("small", ifMissing));
  const frame = h("span.picture", h("img", { loading: "lazy", src, alt, onerror }));
  return frame;
}

/** `extras` go under the pictures. */
export function markCard(mark, ...extras) {
  const example = { kind: mark.kind, document: mark.document, page: mark.page, box: mark.box.join() };
  const label = `Find this ${mark.kind} in other mail`;
  return h(
    "article.card.mark",
    { "data-mark": mark.id, "aria-label": `${mark.kind} on page ${mark.page}` },
    h(
      "header",
      kindLabel(mark.kind),
      h("h3", { title: mark.match?.name }, h("bdi", mark.match?.name ?? (mark.doubtful ? "In doubt" : "Unknown"))),
      confidence(mark),
      h("a.bare", { href: link("search", example), "aria-label": label, title: label }, icon("search")),
    ),
    comparison(mark),
    mark.text && h("small.quiet", "It reads “", h("bdi", mark.text), "”"),
    extras,
  );
}

function confidence({ match, doubtful, candidates: [best], named_by: person }) {
  if (person) return h("small.quiet", "by ", h("bdi", person));
  if (match) return h("span.pill.routed", percent(match.score), h("span.if-room", "match"));
  return doubtful && best && h("span.pill.review", percent(best.score));
}

function comparison(mark) {
  const figure = (caption, ...source) => h("figure", picture(...source), h("figcaption", { title: caption }, caption));
  const sample = mark.match ? "Enrolled sample" : `Closest: ${mark.candidates[0]?.name}`;
  const missing = seesAllMail() ? "Removed from the gallery" : "Not among the samples that you may see";
  return h(
    "div.comparison",
    figure(`On page ${mark.page}`, cropAddress(mark.id), `The ${mark.kind} as it is on the page`),
    mark.kind === "signature" &&
      figure("Without print", path`v1/marks/${mark.id}/cleaned`, "The signature without the print", "Not lifted yet"),
    mark.sample && figure(sample, sampleAddress(mark.sample), "The enrolled sample", missing),
  );
}
