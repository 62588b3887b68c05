// Naming a sender, and enrolling a sample.
import { call, get } from "../core/api.js";
import { fill, h } from "../core/dom.js";
import { latestOnly, whenTypingPauses } from "../core/timing.js";
import { ask } from "./dialogs.js";
import { field, kindPicker } from "./layout.js";
import { notify } from "./notices.js";

let lists = 0;

/** An input and its suggestions from the gallery, which keep one sender from getting two spellings. */
export function nameInput(attributes) {
  const suggestions = h("datalist", { id: `names-${(lists += 1)}` });
  const input = h("input", {
    name: "name",
    list: suggestions.id,
    maxlength: 200,
    autocomplete: "off",
    ...attributes,
  });
  const latest = latestOnly();
  const suggest = async () => {
    const found = await latest(get("v1/gallery", { text: input.value.trim(), limit: 30 })).catch(() => null);
    const names = new Set(found?.items.map((sample) => sample.name));
    if (found)
      fill(
        suggestions,
        [...names].map((value) => h("option", { value })),
      );
  };
  input.addEventListener("input", whenTypingPauses(suggest));
  return [input, suggestions];
}

/** `example` is a box on a stored page; without one, the dialog asks for a file. */
export function askToEnrol(kind, example, then) {
  const picture = h("input", { type: "file", name: "file", required: true });
  ask({
    title: "Enrol a sample",
    verb: "Enrol",
    body: [
      kindPicker(kind),
      field("Sender", nameInput({ required: true, autofocus: true })),
      !example && field("A crop of the mark, or a page that has only one of its kind", picture),
    ],
    async submit(fields) {
      for (const [name, value] of Object.entries(example ?? {})) fields.append(name, value);
      const sample = await call("POST", "v1/gallery", fields);
      notify(`Enrolled ${sample.name}. Waiting mail is being routed again.`);
      then();
    },
  });
}
