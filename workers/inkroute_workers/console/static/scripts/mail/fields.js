// A document's type and fields, and correcting them by pointing to the words on its pages.
import { call, get, path } from "../core/api.js";
import { recount } from "../core/counts.js";
import { fill, h } from "../core/dom.js";
import { capital, percent } from "../core/format.js";
import { mayTeach } from "../core/rights.js";
import { check, dropdown, field } from "../ui/controls.js";
import { problemLine } from "../ui/layout.js";
import { action, notify } from "../ui/notices.js";
import { place } from "./box-tool.js";
import { isDecided } from "./status.js";

const TYPES = [
  ...["invoice", "credit-note", "reminder", "order", "receipt", "letter"],
  ...["bounce", "auto-reply", "read-receipt", "delivery-receipt"],
];
const FIELDS = {
  number: "Number",
  date: "Date",
  total: "Total",
  currency: "Currency",
  due: "Due",
  order: "Order",
  iban: "IBAN",
};
const DAY = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeZone: "UTC" });

const typeName = (type) => capital(type === "auto-reply" ? type : type.replace("-", " "));

/** `none` is the label of the empty choice. */
export const typeSelect = (none, attributes, chosen) =>
  dropdown([["", none], ...TYPES.map((type) => [type, typeName(type)])], attributes, chosen);

/** As a person reads it. A total keeps every digit, however long. */
export function shown(name, value) {
  if (name === "date" || name === "due") return DAY.format(new Date(value));
  if (name === "total") return new Intl.NumberFormat(undefined, { minimumFractionDigits: 2 }).format(value);
  return name === "iban" ? value.replace(/.{4}(?=.)/g, "$& ") : value;
}

/** Such as "Invoice 70411 · 1,880.00 EUR". */
export function summary({ type, fields: { number, total, currency } }) {
  const amount = total && [shown("total", total.value), currency?.value];
  return [[type && typeName(type), number?.value], amount || []]
    .map((words) => words.filter(Boolean).join(" "))
    .filter(Boolean)
    .join(" · ");
}

/** `saved(mail)` is called with the document as it is after a correction. */
export function fieldsCard(mail, saved) {
  const card = h("section.card.stack.fields", { "aria-label": "Fields" });
  const correct = action(async () => edit((await get(path`v1/documents/${mail.id}/fields/choices`)).fields));

  function show() {
    mark(mail, []);
    const known = Object.keys(FIELDS).filter((name) => mail.fields[name]);
    const button = h("button.button.small", { onclick: correct, "data-key": "fields" }, "Correct");
    button.ariaLabel = "Correct the fields";
    fill(
      card,
      h("div.row.apart", h("h3", mail.type ? typeName(mail.type) : "Fields"), isDecided(mail) && button),
      known.length ? h("dl", known.map(row)) : h("p.quiet", "No field was safe to read."),
    );
  }

  function row(name) {
    const found = mail.fields[name];
    const point = () => mark(mail, [[found, h("mark.hit")]])[0]?.scrollIntoView({ block: "nearest" });
    const value = h("bdi", shown(name, found.value));
    return h(
      "div",
      h("dt", FIELDS[name]),
      h("dd", found.box ? h("button.link", { onclick: point, title: `Show on page ${found.page}` }, value) : value),
      h("dd.quiet", found.by ? `by ${found.by}` : percent(found.score)),
    );
  }

  function edit(choices) {
    const leave = () => (show(), card.querySelector("[data-key]").focus());
    fill(card, h("h3", "Correct the fields"), editor(mail, choices, saved, leave));
    const missing = ["total", "number", "date"].find((name) => !mail.fields[name]);
    card.querySelector(`[name=field-${missing ?? "number"}]`).focus();
  }

  show();
  return card;
}

function editor(mail, choices, saved, leave) {
  const pointed = {};
  const problem = problemLine();
  const type = typeSelect("Unknown", { onfocus: () => mark(mail, []) }, mail.type);
  const teach =
    mail.sender && mayTeach() && check(`Read other mail from ${mail.sender.name} this way`, { checked: true });
  const inputs = Object.fromEntries(
    Object.keys(FIELDS).map((name) => {
      const attributes = { name: `field-${name}`, value: mail.fields[name]?.value, maxlength: 60 };
      return [name, h("input", { ...attributes, autocomplete: "off", onfocus: () => offer(name) })];
    }),
  );

  /** Several readings may share a place, as 03/04 does. Each click then takes the next. */
  function offer(name) {
    const places = Map.groupBy(
      choices[name].filter(({ box }) => box),
      ({ page, box }) => String([page, box]),
    );
    const buttons = [...places.values()].map((readings) => {
      const onclick = () => {
        const present = readings.findIndex(({ value }) => value === inputs[name].value);
        pointed[name] = readings[(present + 1) % readings.length];
        inputs[name].value = pointed[name].value;
        // On a phone, the focus would bring up the keyboard over the page.
        if (matchMedia("(pointer: fine)").matches) inputs[name].focus({ preventScroll: true });
        offer(name);
      };
      const current = pointed[name] ?? mail.fields[name];
      const [{ page, box }] = readings;
      const label = `${FIELDS[name]}: ${readings.map(({ value }) => shown(name, value)).join(" or ")}`;
      const pressed = String([page, box]) === String([current?.page, current?.box]);
      const stay = (event) => (event.stopPropagation(), event.preventDefault());
      const attributes = { type: "button", title: label, "aria-label": label, "aria-pressed": String(pressed) };
      return [readings[0], h("button.choice", { ...attributes, onclick, onpointerdown: stay })];
    });
    // A group of a long number lies over the whole, where it can still be reached.
    mark(
      mail,
      buttons.sort(([one], [other]) => other.box[2] - other.box[0] - (one.box[2] - one.box[0])),
    );
  }

  async function save() {
    const change = { revision: mail.revision, fields: {}, teach: Boolean(teach?.firstChild?.checked) };
    for (const [name, input] of Object.entries(inputs)) {
      const value = input.value.trim();
      if (pointed[name]?.value === value) change.fields[name] = pointed[name];
      else if (value !== (mail.fields[name]?.value ?? "")) change.fields[name] = value ? { value } : null;
    }
    if (type.value !== (mail.type ?? "")) change.type = type.value || null;
    if (!("type" in change) && !Object.keys(change.fields).length) return leave();
    const now = await call("PATCH", path`v1/documents/${mail.id}/fields`, change);
    const went = mail.status === "review" && now.status === "routed" && `The mail went to ${now.route.to}.`;
    const taught = now.taught.length > 0 && `Other mail from ${now.sender.name} is now read this way.`;
    notify(["The fields are corrected.", went, taught].filter(Boolean).join(" "));
    mark(mail, []);
    recount();
    saved(now);
  }

  // Enter and Delete here must not decide or discard the document.
  const onkeydown = (event) => (event.stopPropagation(), event.key === "Escape" && leave());
  return h(
    "form.stack",
    { onsubmit: action(save, (error) => fill(problem, error.message)), onkeydown },
    h("small.quiet", "Choose a field, then click its value on the page, or type it."),
    h(
      "div.pairs",
      field("Type", type),
      Object.entries(FIELDS).map(([name, label]) => h(`label.field.of-${name}`, h("span", label), inputs[name])),
    ),
    teach,
    problem,
    h(
      "div.row.end",
      h("button.button", { type: "button", onclick: leave }, "Cancel"),
      h("button.button.primary", "Save"),
    ),
  );
}

/** Put each element at its `{ page, box }`, in place of those that were put there before. */
function mark(mail, elements) {
  for (const old of document.querySelectorAll(".paper > [data-field]")) old.remove();
  return elements.map(([{ page, box }, element]) => {
    element.dataset.field = "";
    Object.assign(element.style, place(box, mail.pages[page - 1]));
    document.querySelector(`.paper[data-of="${mail.id}"][data-page="${page}"]`)?.append(element);
    return element;
  });
}
