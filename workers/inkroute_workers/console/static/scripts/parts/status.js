// Where a document stands.
import { h } from "../core/dom.js";
import { icon } from "./icons.js";

export const isUnfinished = (mail) => ["queued", "processing"].includes(mail.status);

const STAGES = {
  strokes: ["Lifting signatures", 0.6],
  pruning: ["Shortlisting senders", 0.7],
  logo: ["Matching logos", 0.8],
  seal: ["Matching seals", 0.85],
  signature: ["Matching signatures", 0.9],
  routing: ["Routing", 0.95],
};

export function status(mail) {
  if (mail.status === "routed") return destination(mail.route.to);
  if (mail.status === "review") return destination("review");
  if (mail.status === "failed") return h("span.pill.failed", icon("alert"), "Failed");
  return progress(...advance(mail));
}

export function destination(to) {
  return to === "review" ? h("span.pill.review", "Needs review") : h("span.pill.routed", icon("arrow"), to);
}

export function progress(label, share) {
  return h("span.progress", label, h("progress", { value: share, "aria-label": label }));
}

function advance({ status, progress, page_count: pages }) {
  if (status === "queued" || !progress) return ["Queued", 0.05];
  if (progress.stage in STAGES) return STAGES[progress.stage];
  return [
    `Reading page ${Math.min(progress.pages + 1, pages)} of ${pages}`,
    0.1 + (0.5 * progress.pages) / pages,
  ];
}
