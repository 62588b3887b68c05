// Where a document went and why, and what else is known of it.
import { h } from "../core/dom.js";
import { capital, count, time } from "../core/format.js";
import { status } from "./status.js";

const DELIVERIES = {
  pending: "Delivery is under way.",
  delivered: "Delivered.",
  skipped: "The department has no delivery address, so the mail is only kept here.",
  failed: "Delivery failed.",
};

export function outcome({ route, error, delivery, decided_by: person, ...mail }) {
  const card = (title, ...body) =>
    h(`section.card.outcome.${mail.status}`, { "aria-label": "Route" }, h("h2", title), body);
  if (error) return card("This could not be read", h("p", error.message));
  if (!route) return card("On its way", status(mail));
  const basis = [
    route.rule && ["By the rule “", h("bdi", route.rule), "”. "],
    person && ["Reviewed by ", h("bdi", person), "."],
  ];
  return card(
    mail.status === "review" ? "Waiting for a person" : `Routed to ${route.to}`,
    basis.some(Boolean) && h("p.quiet", basis),
    h(
      "ul",
      route.because.map((reason) => h("li", h("bdi", capital(reason)))),
    ),
    delivery && h("p.delivery", DELIVERIES[delivery.state], delivery.error && ` ${delivery.error}`),
  );
}

export function details(mail) {
  const { filename, ...given } = mail.metadata;
  const facts = [
    ...Object.entries(given),
    mail.source !== filename && ["source", mail.source],
    ["id", mail.id],
  ];
  const rows = facts.filter(Boolean).map(([name, value]) => [h("dt", name), h("dd", h("bdi", value))]);
  return h("section.card", { "aria-label": "Details" }, h("dl", rows));
}

export const arrival = (mail) => [
  count(mail.page_count, "page"),
  " · received ",
  time(mail.created_at, { whole: true }),
];
