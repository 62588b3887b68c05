// Files and folders dropped on the window.
import { h } from "../core/dom.js";
import { icon } from "./icons.js";
import { action } from "./notices.js";

/** Hand dropped files to `take` until `signal` aborts. Gives the veil that shows during a drag. */
export function dropTarget(invitation, take, signal) {
  const veil = h("div.veil", { hidden: true }, h("p", icon("upload"), invitation));
  const show = (event) => (veil.hidden = !event.dataTransfer.types.includes("Files"));
  addEventListener("dragenter", show, { signal });
  veil.addEventListener("dragleave", () => (veil.hidden = true));
  const drop = (event) => {
    veil.hidden = true;
    const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
    // The items are only readable during the event.
    const found = items.map((item) => {
      const entry = item.webkitGetAsEntry();
      return entry?.isDirectory ? filesUnder(entry) : item.getAsFile();
    });
    if (found.length) action(async () => take((await Promise.all(found)).flat()))();
  };
  addEventListener("drop", drop, { signal });
  return veil;
}

async function filesUnder(folder) {
  const reader = folder.createReader();
  const files = [];
  for (;;) {
    const entries = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!entries.length) return files;
    for (const entry of entries.filter(({ name }) => !name.startsWith("."))) {
      if (entry.isDirectory) files.push(...(await filesUnder(entry)));
      else files.push(await new Promise((resolve, reject) => entry.file(resolve, reject)));
    }
  }
}
