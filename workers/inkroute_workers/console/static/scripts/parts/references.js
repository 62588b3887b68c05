// The listed references that a document quotes, with what their list hands on.
import { h } from "../core/dom.js";
import { link } from "../core/router.js";

export function referenceCards({ references }) {
  return references.map(({ reference, department, details, page }) =>
    h(
      "section.card.stack",
      { "aria-label": `Reference ${reference}` },
      h(
        "h2",
        "Reference ",
        h("a", { href: link("lists/references", { text: reference }) }, h("bdi", reference)),
      ),
      h("p.quiet", `Listed for ${department}, and quoted ${page ? `on page ${page}` : "in the message"}.`),
      h(
        "dl",
        Object.entries(details).map(([name, value]) => [h("dt", h("bdi", name)), h("dd", h("bdi", value))]),
      ),
    ),
  );
}
