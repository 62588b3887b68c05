// What happened to a document, oldest first.
import { h } from "../core/dom.js";
import { capital, time } from "../core/format.js";
import { NEWS } from "./deliveries.js";
import { DISCARDED } from "./status.js";

const CHANGES = {
  review: ({ after }) => `sent it to ${after}`,
  discard: () => "discarded it",
  cut: () => "saved its cuts",
  forward: ({ before, after }) =>
    before === DISCARDED ? `restored it to ${after}` : `forwarded it from ${before} to ${after}`,
  sender: ({ before, after }) =>
    before ? `changed the sender from ${before} to ${after ?? "unknown"}` : `named the sender ${after}`,
};
const SENDING = {
  delivered: "Delivered to",
  pending: "Awaiting delivery to",
  skipped: "Not delivered to",
  failed: "Could not be delivered to",
};

const TELLING = { delivered: "Told", pending: "Telling", skipped: "Did not tell", failed: "Could not tell" };

export function historyCard(mail, { changes, deliveries }) {
  const entries = [
    { at: mail.created_at, timestamp: 0, text: "Received" },
    ...changes.map(change),
    // The notice that mail has entered review is for programs.
    ...deliveries.filter(({ event }) => event !== "document.review").map(delivery),
  ];
  // A decision and its deliveries are stored together, a moment apart in either order.
  const moment = ({ timestamp, follows }) => timestamp + (follows ? 0.25 : 0);
  const item = ({ at, text, note }) =>
    h("li", h("div", h("bdi", text), note && h("p.quiet", h("bdi", note))), time(at));
  return h(
    "section.card.history",
    { "aria-label": "History" },
    h("h3", "History"),
    h("ol", entries.sort((one, other) => moment(one) - moment(other)).map(item)),
  );
}

export const describeChange = (entry) => `${entry.actor} ${CHANGES[entry.action]?.(entry) ?? entry.action}`;

function change(entry) {
  const automatic = entry.action === "forward" && entry.was_automatic;
  const reasons = automatic && `It had been routed without a person: ${entry.because.join("; ")}.`;
  return {
    at: entry.at,
    timestamp: entry.timestamp,
    text: describeChange(entry),
    note: [entry.note && `“${entry.note}”`, reasons].filter(Boolean).join(" "),
  };
}

function delivery({ event, destination, state, error, created_at: at, timestamp }) {
  const text =
    event === "document.routed"
      ? `${SENDING[state]} ${destination}`
      : `${TELLING[state]} ${destination} ${NEWS[event] ?? event}`;
  return { at, timestamp, text, note: error && capital(error), follows: true };
}
