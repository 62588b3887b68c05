// Where a document went and why, and what else is known of it.
import { h } from "../core/dom.js";
import { count, pageRange, time } from "../core/format.js";
import { seesStacks } from "../core/rights.js";
import { link, mailLink } from "../core/router.js";
import { bullets, definitions } from "../ui/layout.js";
import { DELIVERIES, deliveryState, DISCARDED, PARTS, status } from "./status.js";

const ENDS = {
  review: ["Waiting for a person", "review"],
  [DISCARDED]: ["Discarded", "neutral"],
  [PARTS]: ["A stack of documents", "neutral"],
};

/** `reachable` says whether the department has a destination now, if known. `said` is shown elsewhere. */
export function outcome(mail, reachable, said = []) {
  const { route, error, delivery, decided_by: person } = mail;
  const card = (title, tone, ...body) =>
    h(`section.card.outcome.${tone}`, { "aria-label": "Route" }, h("h2", title), body);
  if (error) return card("This could not be read", "failed", h("p", error.message));
  if (!route) return card("On its way", "neutral", status(mail));
  const state = deliveryState(mail);
  const ofDelivery = {
    delayed: `Routed to ${route.to}, but not delivered yet`,
    delivered: `Delivered to ${route.to}`,
    skipped: `Routed to ${route.to}, but not delivered`,
    failed: `Delivery to ${route.to} failed`,
  };
  const [title, tone] = Object.hasOwn(ENDS, route.to)
    ? ENDS[route.to]
    : [ofDelivery[state] ?? `Routed to ${route.to}`, DELIVERIES[state]?.tone ?? "neutral"];
  const basis = [
    route.rule && ["By the rule “", h("bdi", route.rule), "”. "],
    person && mail.status === "review" && ["Held by ", h("bdi", person), "."],
  ];
  // The evidence for the sender has a card of its own.
  const reasons = route.because.filter((reason) => ![...said, ...(mail.sender?.because ?? [])].includes(reason));
  const remarks = [
    state === "pending" &&
      reachable !== undefined &&
      (reachable ? "Delivery is under way." : "The department has no destination."),
    state === "skipped" &&
      (reachable
        ? "It was skipped. The department has a destination now, so the mail can be sent."
        : "It was skipped, so the mail is only kept here."),
    state !== "skipped" && delivery?.error,
    state === "delayed" && "It stays owed.",
  ].filter(Boolean);
  return card(
    title,
    tone,
    basis.some(Boolean) && h("p.quiet", basis),
    bullets(reasons),
    remarks.length > 0 && h("p.delivery", remarks.join(" ")),
  );
}

/** The listed references that it quotes, with what their list hands on. */
export function referenceCards({ references }) {
  return references.map(({ reference, department, details: columns, page }) =>
    h(
      "section.card.stack",
      { "aria-label": `Reference ${reference}` },
      h("h2", "Reference ", h("a", { href: link("lists/references", { text: reference }) }, h("bdi", reference))),
      h("p.quiet", `Listed for ${department}, and quoted ${page ? `on page ${page}` : "in the message"}.`),
      definitions(Object.entries(columns)),
    ),
  );
}

/** Without the headers that the cards of its `messages` show. */
export function details(mail, messages) {
  const { filename, ...given } = mail.metadata;
  const facts = [
    ...Object.entries(given).filter(([name, value]) => !messages.some((message) => message[name] === value)),
    ["source", mail.source !== filename && mail.source],
    ["id", mail.id],
  ];
  return h("section.card", { "aria-label": "Details" }, definitions(facts));
}

export const arrival = (mail) => [
  count(mail.page_count, "page"),
  " · received ",
  time(mail.created_at, { whole: true }),
  mail.file_pages && [
    ` · ${pageRange(mail.file_pages).toLowerCase()} of `,
    seesStacks() ? h("a", { href: mailLink(mail.file) }, "its stack") : "a stack",
  ],
];
