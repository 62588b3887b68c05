// The people and units whose mail has a department of its own.
import { call, get, path } from "../core/api.js";
import { fill, h } from "../core/dom.js";
import { table } from "./layout.js";
import { action, notify } from "./notices.js";
import { destination } from "./status.js";

export async function recipientList() {
  const list = h("section.stack", { "aria-label": "Recipients" });

  async function load(after, listed = []) {
    const page = await get("v1/recipients", { after });
    listed.push(...page.items);
    const more = h("button.button", { onclick: action(() => load(page.next, listed)) }, "Show more");
    list.hidden = !listed.length;
    fill(
      list,
      h("h2", "Recipients"),
      h("p.quiet", "Mail that is addressed to them goes to their department, whoever sent it."),
      table("Recipients", ["Recipient", "Department", "Listed by", "Change"], listed.map(row)),
      page.next && h("div.row.centre", more),
    );
  }

  function row({ id, name, department, created_by: person }) {
    const remove = action(async () => {
      await call("DELETE", path`v1/recipients/${id}`);
      notify(`${name} is no longer listed.`);
      await load();
    });
    return h(
      "tr",
      h("td.wide.widest", h("bdi", name)),
      h("td.narrow", destination(department)),
      h("td.middling", h("bdi.line", person)),
      h("td.narrow", h("button.button.small", { onclick: remove, "aria-label": `Remove ${name}` }, "Remove")),
    );
  }

  await load();
  return list;
}
