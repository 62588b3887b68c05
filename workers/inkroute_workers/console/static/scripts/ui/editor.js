// A text area with line numbers, since a mistake in the rules is reported by its line.
import { h } from "../core/dom.js";

export function editor(text, attributes, onChange) {
  const numbers = h("pre", { "aria-hidden": "true" });
  const area = h("textarea", { spellcheck: "false", wrap: "off", autocapitalize: "off", ...attributes }, text);
  const number = () => {
    const lines = area.value.split("\n");
    numbers.textContent = lines.map((_, index) => index + 1).join("\n");
    area.rows = Math.max(lines.length + 1, 14);
  };
  area.oninput = () => (number(), onChange());
  number();

  function selectLine(line) {
    const lines = area.value.split("\n");
    const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
    area.focus();
    area.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
    const lineHeight = parseFloat(getComputedStyle(area).lineHeight);
    element.scrollTop = line * lineHeight - element.clientHeight / 2;
  }

  const element = h("div.editor", numbers, area);
  return {
    element,
    selectLine,
    text: () => area.value,
    replace(value) {
      area.value = value;
      area.oninput();
    },
  };
}
