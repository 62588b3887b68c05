// Choosing a department, and sending one the mail that it has not received.
import { call, get, path } from "../core/api.js";
import { recount } from "../core/counts.js";
import { h } from "../core/dom.js";
import { count } from "../core/format.js";
import { screenSignal } from "../core/router.js";
import { dropdown, suggestingInput } from "../ui/controls.js";
import { answerTo } from "../ui/dialogs.js";
import { notify } from "../ui/notices.js";

/** The open departments. */
export const readDepartments = async () => (await get("v1/departments")).items;
export const canReceive = (department) => Boolean(department?.channel) && department.channel !== "none";

/** `first` is the label of the empty choice, and `others` are more `[value, label]` at the end. */
export function departmentSelect(departments, first, attributes, others = []) {
  const label = ({ name, channel }) => (channel === null ? `${name} (no destination)` : name);
  const options = [["", first], ...departments.map((each) => [each.name, label(each)]), ...others];
  return dropdown(options, { name: "to", ...attributes });
}

/** An input and its suggestions, for the places where a new department may be named. */
export function departmentInput(departments, attributes) {
  const names = departments.map(({ name }) => name);
  return suggestingInput({ name: "to", autocapitalize: "off", ...attributes }, names);
}

/** The department that a typed name means. A new one is asked about; null if the person thinks again. */
export async function meantDepartment(typed) {
  const signal = screenSignal();
  if (!typed?.trim()) return "";
  const { name, nearest, is_new: isNew, is_slip: isSlip } = await get("v1/department-name", { typed });
  if (!isNew) return name;
  const option = (value, checked, ...label) =>
    h("label.check", h("input", { type: "radio", name: "meant", value, checked, autofocus: checked }), label);
  const body = h(
    "div.stack",
    { role: "radiogroup", "aria-label": "Which do you mean?" },
    nearest && option(nearest, isSlip, `Use ${nearest}, the nearest`),
    option(name, !isSlip, `Add ${name} as a new department`),
  );
  const answer = await answerTo({ title: "There is no such department", subject: name, body, verb: "Go on" }, signal);
  return answer && answer.get("meant");
}

/** Deliver a department's skipped and failed mail, or only some `documents` of it. */
export async function sendUndelivered(department, documents) {
  const { owed } = await call("POST", path`v1/departments/${department}/send`, { documents });
  notify(`Sending ${count(owed, "document")} to ${department}.`);
  recount();
}
