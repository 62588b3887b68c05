// The inbox's filters on the type and the fields.
import { h } from "../core/dom.js";
import { check, field } from "../ui/controls.js";
import { typeSelect } from "./fields.js";

const NAMES = "type number min_total max_total currency date_from date_to due_to urgent duplicate".split(" ");
export const NO_FIELDS = Object.fromEntries(NAMES.map((name) => [name, ""]));

/** `narrow(change)` is called with each change. It is open if the `filter` has any of them. */
export function fieldFilters(filter, narrow) {
  const input = (name, label, attributes) => field(label, h("input", { name, value: filter[name], ...attributes }));
  const amount = { type: "number", min: 0, step: "0.01" };

  const onchange = ({ target }) => {
    const value = target.type === "checkbox" ? target.checked && "true" : target.value.trim();
    if (target.checkValidity()) narrow({ [target.name]: value || "" });
  };
  const element = h(
    "details.field-filters",
    { open: NAMES.some((name) => filter[name]), onchange },
    h("summary", "Type and fields"),
    h(
      "div.card",
      field("Type", typeSelect("Any", { name: "type" }, filter.type)),
      input("number", "Number or order", { maxlength: 60 }),
      input("min_total", "Total from", amount),
      input("max_total", "Total up to", amount),
      input("currency", "Currency", { maxlength: 3 }),
      input("date_from", "Dated from", { type: "date" }),
      input("date_to", "Dated up to", { type: "date" }),
      input("due_to", "Due by", { type: "date" }),
      check("Urgent", { name: "urgent", checked: Boolean(filter.urgent) }),
      check("Duplicates", { name: "duplicate", checked: Boolean(filter.duplicate) }),
    ),
  );
  function clear() {
    for (const each of element.querySelectorAll("[name]"))
      each.type === "checkbox" ? (each.checked = false) : (each.value = "");
  }
  return { element, clear };
}
