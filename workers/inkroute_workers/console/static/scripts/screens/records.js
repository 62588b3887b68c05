import { call, download, get, path } from "../core/api.js";
import { recount } from "../core/counts.js";
import { fill, h } from "../core/dom.js";
import { capital, count, time } from "../core/format.js";
import { mailLink, showAgain } from "../core/router.js";
import { askToHold, releaseButton, sentences, subjectOf } from "../mail/legal-holds.js";
import { senderLink } from "../routing/naming.js";
import { check, dropdown, field, rowButton } from "../ui/controls.js";
import { ask } from "../ui/dialogs.js";
import { icon } from "../ui/icons.js";
import { header, table, working } from "../ui/layout.js";
import { action } from "../ui/notices.js";

const howLong = (days) => (days ? count(days, "day") : "For ever");

export async function records() {
  const [times, holds] = await Promise.all([get("v1/retention"), get("v1/legal-holds")]);
  return h(
    "div.stack",
    header("Records", "What is kept of a person, what is held, and for how long mail is kept."),
    request(),
    legalHolds(holds.items),
    retention(times),
  );
}

function section(title, text, button, ...body) {
  const heading = h("div.row.apart", h("div", h("h2", title), h("p.quiet", text)), button);
  return h("section.stack.records", { "aria-label": title }, heading, body);
}

/** The name stays out of the address, which the browser's history would keep. */
function request() {
  const input = h("input", { required: true, maxlength: 200, autocomplete: "off", placeholder: "First and last name" });
  const results = h("div.stack", { "aria-live": "polite" });

  async function search(name, report) {
    fill(results, working("Searching everything…"));
    const found = await call("POST", "v1/records/search", { name }).finally(() => fill(results));
    fill(results, report, findings(name, found, search));
  }

  return section(
    "A person's request",
    "One search of the mail, the sorted mail, the senders, the lists and the notes.",
    null,
    h(
      "form.row.fields",
      { onsubmit: action(() => search(input.value)) },
      field("Name", input),
      h("button.button.primary", icon("search"), "Find"),
    ),
    results,
  );
}

function findings(name, { items, limits }, search) {
  if (!items.length) return [h("p", "Nothing holds “", h("bdi", name), "”."), sentences(limits)];
  const boxes = items.map(({ key, title }) =>
    h("input", { type: "checkbox", checked: true, value: key, "aria-label": title }),
  );
  const chosen = () => boxes.filter((box) => box.checked).map((box) => box.value);
  const row = ({ kind, id, title, excerpt, held }, at) =>
    h(
      "tr",
      h("td.narrow", boxes[at]),
      h(
        "td.wide.widest",
        kind === "document" ? h("a", { href: mailLink(id), target: "_blank" }, h("bdi", title)) : h("bdi", title),
        h("small.excerpt", h("bdi", excerpt)),
      ),
      h("td.narrow", held ? h("span.pill.review", `${capital(kind)} · held`) : h("span.pill", capital(kind))),
    );
  const erase = () => {
    const keys = chosen();
    ask({
      title: `Erase ${count(keys.length, "item")}?`,
      subject: name,
      body: h(
        "p",
        "Each chosen document is erased whole, even if it has not been delivered. What is held stays. This cannot be undone.",
      ),
      verb: "Erase",
      danger: true,
      async submit() {
        const { erased, kept, remains } = await call("POST", "v1/records/erase", { name, keys });
        const held = kept.length > 0 && ` A legal hold keeps ${count(kept.length, "item")}.`;
        const unsaid = remains.filter((line) => !limits.includes(line));
        recount();
        await search(
          name,
          h("div.card", { role: "status" }, h("p", `Erased ${count(erased.length, "item")}.`, held), sentences(unsaid)),
        );
      },
    });
  };
  const save = action(() => download("v1/records/export", { name, keys: chosen() }, "records.zip"));
  return [
    table("What holds the name", [h("span.unseen", "Chosen"), "What", "Kind"], items.map(row)),
    sentences(limits),
    h(
      "div.row.end",
      h("button.button", { onclick: save }, icon("download"), "Export"),
      h("button.button.danger", { onclick: erase }, icon("remove"), "Erase"),
    ),
  ];
}

function legalHolds(holds) {
  const row = (hold) =>
    h(
      "tr",
      h(
        "td.wide.widest",
        hold.sender
          ? ["All mail of ", senderLink(hold.sender)]
          : h("a", { href: mailLink(hold.document) }, h("bdi", subjectOf(hold))),
        h("small.excerpt", h("bdi", hold.reason), " · ", h("bdi", hold.created_by), ", ", time(hold.created_at)),
      ),
      h("td.narrow", releaseButton(hold)),
    );
  return section(
    "Legal holds",
    `${holds.length ? "Nothing deletes what is held." : "Nothing is held."} Hold one document from its own page.`,
    h("button.button", { onclick: () => askToHold() }, icon("add"), "Hold a sender"),
    holds.length > 0 && table("Legal holds", ["Held", "Change"], holds.map(row)),
  );
}

function retention({ items, default: usual }) {
  const row = (each) =>
    h(
      "tr",
      h(
        "td.wide.widest",
        each.department,
        h("small.line", howLong(each.days), each.setting === "default" && ", by default"),
      ),
      h(
        "td.narrow",
        rowButton("Change", each.department, () => askForDays(each, usual)),
      ),
    );
  return section(
    "Retention",
    `Counted from routing. The default is ${howLong(usual).toLowerCase()}. Mail that is owed or held is kept.`,
    null,
    items.length > 0 && table("Retention", ["Department", "Change"], items.map(row)),
  );
}

function askForDays({ department, setting, revision }, usual) {
  const options = {
    default: `The default: ${howLong(usual).toLowerCase()}`,
    forever: "For ever",
    days: "A number of days",
  };
  const own = typeof setting === "number";
  const days = h("input", {
    type: "number",
    min: 1,
    max: 36500,
    required: true,
    value: own && setting,
    disabled: !own,
  });
  const onchange = () => (days.disabled = kind.value !== "days");
  const kind = dropdown(Object.entries(options), { onchange }, own ? "days" : setting);
  const consent = h("div");
  ask({
    title: "How long is mail kept?",
    subject: department,
    body: [h("div.stack", { oninput: () => fill(consent) }, field("Keep it for", kind), field("Days", days)), consent],
    verb: "Save",
    async submit(fields) {
      const wanted = {
        days: kind.value === "days" ? days.valueAsNumber : kind.value,
        delete_now: fields.has("now"),
        revision,
      };
      await call("PUT", path`v1/retention/${department}`, wanted).catch((error) => {
        if (error.code === "would_delete") fill(consent, check("Delete those documents now", { name: "now" }));
        throw error;
      });
      showAgain();
    },
  });
}
