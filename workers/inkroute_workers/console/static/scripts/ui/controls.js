// Fields, buttons and choices.
import { h } from "../core/dom.js";
import { KINDS, number } from "../core/format.js";
import { whenTypingPauses } from "../core/timing.js";
import { icon } from "./icons.js";
import { kindLabel } from "./layout.js";

let datalists = 0;

export const field = (label, control) => h("label.field", h("span", label), control);
export const check = (label, attributes) => h("label.check", h("input", { type: "checkbox", ...attributes }), label);
export const keyHint = (key) => h("kbd", { "aria-hidden": "true" }, key);

/** A small button in a row of a table, which a screen reader tells apart by the row's `name`. */
export const rowButton = (label, name, onclick) =>
  h("button.button.small", { onclick, "aria-label": `${label} ${name}` }, label);

/** An option is `[value, label]`. */
export function dropdown(options, attributes, chosen) {
  const option = ([value, label]) => h("option", { value, selected: value === chosen }, label);
  return h("select", attributes, options.map(option));
}

/** An input and its list of suggestions. Both must be put on the page. */
export function suggestingInput(attributes, values = []) {
  const list = h("datalist", { id: `suggestions-${(datalists += 1)}` }, suggestions(values));
  return [h("input", { list: list.id, autocomplete: "off", ...attributes }), list];
}

export const suggestions = (values) => values.map((value) => h("option", { value }));

/** `narrow(text)` is called when the typing pauses, unless the screen has been left. */
export function filterBox(attributes, signal, narrow) {
  const input = h("input", { type: "search", maxlength: 200, "aria-label": "Filter", ...attributes });
  input.oninput = whenTypingPauses(() => signal.aborted || narrow(input.value.trim()));
  return input;
}

export const tabBar = (label, ...buttons) => h("div.tabs", { role: "group", "aria-label": label }, buttons);

/** Buttons of which the `chosen` one is pressed. An option is `[value, label, count]`. */
export function choices(options, chosen, choose) {
  return options.map(([value, label, total]) => {
    const state = { "aria-pressed": String(value === chosen), "data-key": label };
    const tally = total != null && h("span.tally", number(total));
    return h("button", { type: "button", ...state, onclick: () => choose(value) }, label, tally);
  });
}

/** Radio buttons named `kind`. */
export function kindPicker(chosen) {
  const option = (kind) =>
    h("label", h("input", { type: "radio", name: "kind", value: kind, checked: kind === chosen }), kindLabel(kind));
  return h("div.segments", { role: "radiogroup", "aria-label": "Kind of mark" }, KINDS.map(option));
}

/** A button that opens the file chooser, and hands over what was chosen. */
export function fileButton(selector, label, take, { multiple = false } = {}) {
  const input = h("input", { type: "file", hidden: true, multiple });
  input.onchange = () => {
    take([...input.files]);
    input.value = "";
  };
  return [h(selector, { type: "button", onclick: () => input.click() }, icon("upload"), label), input];
}
