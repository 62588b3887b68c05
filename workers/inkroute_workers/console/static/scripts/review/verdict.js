// A reviewer's word on one mark. Nothing is sent for a mark that was left alone.
import { h } from "../core/dom.js";
import { percent } from "../core/format.js";
import { mayTeach } from "../core/rights.js";
import { markCard } from "../mail/marks.js";
import { nameInput } from "../routing/naming.js";
import { keyHint } from "../ui/controls.js";

const MOST_CANDIDATES = 3;
const LEAST_SCORE = 0.01;

export function verdict(mark, onChange) {
  const candidates = mark.candidates.filter((each) => each.score >= LEAST_SCORE).slice(0, MOST_CANDIDATES);
  const [input, suggestions] = nameInput({
    "aria-label": `Sender of the ${mark.kind}`,
    placeholder: `Whose ${mark.kind} is it?`,
  });
  const enrol = h("input", { type: "checkbox", disabled: true });
  /** undefined while left alone, and null for a stranger's mark. */
  let name;
  let enrolChosen = false;

  function settle(value) {
    name = value;
    if (input.value.trim() !== value) input.value = value ?? "";
    enrol.disabled = !name || !mayTeach();
    // A mark that was recognised anyway would teach the gallery little.
    enrol.checked = !enrol.disabled && (enrolChosen ? enrol.checked : name !== mark.match?.name);
    for (const [option, button] of options) button.ariaPressed = String(option === name);
    onChange();
  }

  const toggle = (value) => settle(value === name ? undefined : value);
  const option = (value, key, ...label) => [
    value,
    h(
      "button",
      { type: "button", "aria-pressed": "false", "aria-keyshortcuts": key, onclick: () => toggle(value) },
      keyHint(key),
      label,
    ),
  ];
  const options = [
    ...candidates.map((each, index) =>
      option(each.name, index + 1, h("bdi", each.name), h("span.tally", percent(each.score))),
    ),
    option(null, "X", "Stranger"),
  ];
  input.addEventListener("input", () => settle(input.value.trim() || undefined));
  enrol.onchange = () => ((enrolChosen = true), onChange());

  const buttons = options.map(([, button]) => button);
  const element = markCard(
    mark,
    h("div.chips", buttons),
    h("div.row.naming", input, suggestions, h("label.check", enrol, "Enrol")),
  );
  element.tabIndex = 0;
  return {
    mark,
    element,
    answer: () => name !== undefined && { mark: mark.id, name, enrol: enrol.checked },
    // An unknown mark has nothing to confirm, and a slip here would enrol it as its nearest sender.
    confirm: () => ((mark.match || mark.doubtful) && candidates[0] ? settle(candidates[0].name) : input.focus()),
    pick: (index) => candidates[index] && toggle(candidates[index].name),
    stranger: () => toggle(null),
    type: () => (input.focus(), input.select()),
    toggleEnrol: () => enrol.click(),
  };
}
