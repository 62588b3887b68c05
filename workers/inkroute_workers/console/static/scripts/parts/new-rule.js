// Writing the commonest rule for the user: one sender's mark goes to one department.
import { h } from "../core/dom.js";
import { ask } from "./dialogs.js";
import { nameInput } from "./enrolling.js";
import { field, kindPicker } from "./layout.js";

/** Ask for a rule, and hand `take` the text with that rule at its end. */
export function askForRule(text, departments, take) {
  const known = h(
    "datalist",
    { id: "departments" },
    departments.map((value) => h("option", { value })),
  );
  const to = h("input", {
    name: "to",
    list: known.id,
    required: true,
    autocomplete: "off",
    pattern: "[a-z0-9][a-z0-9_\\-]*",
  });
  to.title = "Small letters, digits, - and _";
  ask({
    title: "Add a rule",
    verb: "Add to the text",
    body: [
      kindPicker("logo"),
      field("Of the sender", nameInput({ required: true, autofocus: true })),
      field("Goes to the department", [to, known]),
    ],
    submit: (fields) => take(withRule(text, Object.fromEntries(fields))),
  });
}

function withRule(text, { kind, name, to }) {
  const indent = text.match(/^( *)- /m)?.[1] ?? "  ";
  const start = /^rules:/m.test(text) ? `${text.trimEnd()}\n\n` : `${text.trim()}\nrules:\n`.trimStart();
  // A JSON string is a YAML string, whatever is in it.
  const quoted = JSON.stringify;
  const lines = [
    `- name: ${quoted(`${kind} of ${name.trim()}`)}`,
    `  when: {${kind}: ${quoted(name.trim())}}`,
    `  to: ${quoted(to)}`,
  ];
  return start + lines.map((line) => `${indent}${line}\n`).join("");
}
