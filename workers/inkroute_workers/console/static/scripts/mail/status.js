// Where a document stands. Only mail that has reached its department is green.
import { h } from "../core/dom.js";
import { icon } from "../ui/icons.js";

export const DISCARDED = "(discarded)";
export const PARTS = "(parts)";

export const isUnfinished = (mail) => ["queued", "processing"].includes(mail.status);
export const isStack = (mail) => mail.route?.to === PARTS;
/** In review, routed or discarded: a person may send it elsewhere. */
export const isDecided = (mail) => ["review", "routed"].includes(mail.status) && !isStack(mail);

/** `tone` is a class of the styles. */
export const DELIVERIES = {
  delivered: { label: "Delivered", tone: "routed", icon: "done" },
  pending: { label: "Awaiting delivery", tone: "neutral", icon: "arrow" },
  delayed: { label: "Not getting through", tone: "failed", icon: "alert" },
  skipped: { label: "Not delivered", tone: "review", icon: "alert" },
  failed: { label: "Delivery failed", tone: "failed", icon: "alert" },
};

/** A delivery that is still owed is `delayed` once an attempt has gone wrong. */
export const deliveryState = ({ delivery }) =>
  delivery?.state === "pending" && delivery.error ? "delayed" : delivery?.state;

const STAGES = {
  strokes: ["Lifting signatures", 0.6],
  pruning: ["Shortlisting senders", 0.7],
  logo: ["Matching logos", 0.75],
  seal: ["Matching seals", 0.8],
  signature: ["Matching signatures", 0.85],
  text: ["Reading the text", 0.9],
  routing: ["Routing", 0.95],
};

export const urgency = (mail) => mail.urgent && h("span.pill.failed.urgent", icon("alert"), "Urgent");

export function status(mail) {
  if (mail.status === "routed") return destination(mail.route.to, deliveryState(mail));
  if (mail.status === "review") return destination("review");
  if (mail.status === "failed") return h("span.pill.failed", icon("alert"), "Failed");
  return progress(...advance(mail));
}

/** Without the `state` of a delivery, it claims none. */
export function destination(to, state) {
  if (to === "review") return h("span.pill.review", "Needs review");
  if (to === DISCARDED) return h("span.pill", icon("remove"), "Discarded");
  if (to === PARTS) return h("span.pill", icon("cut"), "Cut into documents");
  const { label, tone = "neutral", icon: picture = "arrow" } = DELIVERIES[state] ?? {};
  const words = label && h(state === "delivered" ? "span.unseen" : "span.state", ` · ${label.toLowerCase()}`);
  return h(`span.pill.${tone}`, { title: label }, icon(picture), to, words);
}

export function progress(label, share) {
  return h("span.progress", label, h("progress", { value: share, "aria-label": label }));
}

function advance({ status, progress, page_count: pages }) {
  if (status === "queued" || !progress) return ["Queued", 0.05];
  if (progress.stage in STAGES) return STAGES[progress.stage];
  return [`Reading page ${Math.min(progress.pages + 1, pages)} of ${pages}`, 0.1 + (0.5 * progress.pages) / pages];
}
