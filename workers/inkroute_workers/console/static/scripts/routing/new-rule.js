// Writing a rule for the user, from a sender, some words and a department.
import { call } from "../core/api.js";
import { h } from "../core/dom.js";
import { KINDS } from "../core/format.js";
import { dropdown, field } from "../ui/controls.js";
import { ask } from "../ui/dialogs.js";
import { departmentInput, meantDepartment } from "./departments.js";
import { nameInput } from "./naming.js";

const WRITTEN = { text: "With the words", addressee: "Addressed to", barcode: "With the barcode" };

/** Ask for a rule, and hand `take` the text with that rule in it, and its line. */
export function askForRule(text, departments, take) {
  const ways = [["sender", "Any evidence"], ...KINDS.map((kind) => [kind, `Their ${kind}`])];
  ask({
    title: "Add a rule",
    verb: "Add to the text",
    body: [
      h("p.quiet", "Mail must meet every condition that you fill in."),
      h(
        "div.two",
        field("Of the sender", nameInput({ autofocus: true })),
        field("Known by", dropdown(ways, { name: "way" })),
      ),
      Object.entries(WRITTEN).map(([name, label]) => field(label, h("input", { name, autocomplete: "off" }))),
      field("Goes to the department", departmentInput(departments, { required: true })),
    ],
    async submit(fields) {
      const given = [
        [fields.get("way"), fields.get("name")],
        ...Object.keys(WRITTEN).map((key) => [key, fields.get(key)]),
      ];
      const conditions = given.map(([key, value]) => [key, value.trim()]).filter(([, value]) => value);
      if (!conditions.length) throw new Error("Give a sender, some words, an addressee or a barcode.");
      const to = await meantDepartment(fields.get("to"));
      if (!to) throw new Error("Choose a department.");
      take(await call("POST", "v1/rules/draft", { text, when: Object.fromEntries(conditions), to }));
    },
  });
}
