// Single-key shortcuts. They work only while the focus is inside their screen, and never in a field.
import { h } from "../core/dom.js";

/** A `keydown` handler for `keys`, each `{ key: work }` by the lower-case `event.key`. */
export function shortcuts(keys) {
  return (event) => {
    const key = event.key?.toLowerCase();
    const typing = event.target.matches("select, textarea, input:not([type=checkbox])");
    const pressing = ["enter", " "].includes(key) && event.target.matches("button, a");
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing || pressing) return;
    if (!Object.hasOwn(keys, key) || (typing && !["enter", "escape"].includes(key))) return;
    event.preventDefault();
    // A key that is held down must not go on to decide the next document.
    if (!event.repeat || key.startsWith("arrow")) keys[key](event);
  };
}

/** `entries` are `[keys, meaning]`. */
export function legend(entries) {
  const entry = ([keys, meaning]) =>
    h(
      "li",
      keys.split(" ").map((key) => h("kbd", key)),
      meaning,
    );
  return h("ul.legend", { "aria-label": "Keyboard shortcuts" }, entries.map(entry));
}
