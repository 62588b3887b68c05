// Ticking documents in a list, and deciding them all at once.
import { call } from "../core/api.js";
import { recount } from "../core/counts.js";
import { fill, h } from "../core/dom.js";
import { count, fileName, number } from "../core/format.js";
import { isAsSeen } from "../review/queue.js";
import { departmentSelect } from "../routing/departments.js";
import { icon } from "../ui/icons.js";
import { action, notify } from "../ui/notices.js";
import { isDecided } from "./status.js";

/** `reload` is called after a decision. Each document is decided as it was when it was ticked. */
export function selection(departments, reload) {
  const chosen = new Map();
  const ticks = new Map();
  const [total, all] = [h("strong", { role: "status" }), h("input", { type: "checkbox" })];
  const department = departmentSelect(departments, "Send to…", { "aria-label": "Send to", required: true });
  const ticked = () => [...chosen.values()];
  let listed = [];

  function show() {
    for (const [id, tick] of ticks) tick.checked = chosen.has(id);
    all.checked = chosen.size > 0 && chosen.size === listed.length;
    all.indeterminate = chosen.size > 0 && !all.checked;
    all.disabled = !listed.length;
    bar.hidden = !chosen.size;
    discard.hidden = !ticked().every((mail) => mail.status === "review");
    // A reason for care wants a look at the page.
    accept.hidden = !ticked().every(({ route }) => route.suggested && !route.holds.length);
    fill(total, `${number(chosen.size)} selected`);
  }

  function choose(mails, wanted) {
    for (const mail of mails) wanted ? chosen.set(mail.id, mail) : chosen.delete(mail.id);
    show();
  }

  const decide = (decision, outcome) =>
    action(async () => {
      const mails = ticked();
      const items = mails.map((mail) => ({ id: mail.id, revision: mail.revision, ...decision(mail) }));
      await apply(mails, items, outcome());
    });

  async function apply(mails, items, outcome) {
    const results = (await call("POST", "v1/decisions", { items })).items;
    const discarded = results.filter(({ to }, at) => items[at].discard && to);
    const back = discarded.map(({ id, revision }) => ({ id, revision, to: "review" }));
    report(mails, results, outcome, back.length > 0 && action(() => apply(mails, back, "brought back")));
    choose(mails, false);
    recount();
    await reload();
  }

  const button = (onclick, ...label) => h("button.button", { type: "button", onclick }, label);
  const discarding = decide(
    () => ({ discard: true }),
    () => "discarded",
  );
  const accepting = decide(
    (mail) => ({ to: mail.route.suggested }),
    () => "sent as suggested",
  );
  const onsubmit = decide(
    () => ({ to: department.value }),
    () => `sent to ${department.value}`,
  );
  const discard = button(discarding, icon("remove"), "Discard");
  const accept = button(accepting, "Accept the suggestions");
  const clear = () => choose(ticked(), false);
  const bar = h(
    "form.card.row.selected",
    { "aria-label": "Selected mail", hidden: true, onsubmit },
    total,
    discard,
    accept,
    department,
    h("button.button.primary", "Send"),
    h("button.bare", { type: "button", "aria-label": "Select none", onclick: clear }, icon("close")),
  );
  Object.assign(all, { ariaLabel: "Select all", onchange: () => choose(listed, all.checked) });
  all.dataset.key = "all";

  return {
    bar,
    clear,
    /** Begins a new table. Mail that is no longer listed is unticked, so that nothing unseen is decided. */
    tickForAll(items) {
      listed = items.filter(isDecided);
      ticks.clear();
      for (const mail of listed) {
        if (chosen.has(mail.id) && isAsSeen(mail, chosen.get(mail.id))) chosen.set(mail.id, mail);
      }
      const unlisted = ticked().filter(({ id }) => !listed.some((mail) => mail.id === id));
      choose(unlisted, false);
      return all;
    },
    tickFor(mail) {
      if (!isDecided(mail)) return null;
      const tick = h("input", {
        type: "checkbox",
        checked: chosen.has(mail.id),
        "aria-label": `Select ${fileName(mail.source)}`,
        "data-key": `tick ${mail.id}`,
        onchange: () => choose([mail], tick.checked),
      });
      ticks.set(mail.id, tick);
      return h("label", tick);
    },
  };
}

function report(mails, results, outcome, undo) {
  const refused = results.filter((result) => result.error);
  if (refused.length < results.length)
    notify(`${count(results.length - refused.length, "document")} ${outcome}.`, { undo });
  if (!refused.length) return;
  const first = fileName(mails.find(({ id }) => id === refused[0].id).source);
  notify(`${count(refused.length, "document")} not changed. ${first}: ${refused[0].error.message}`, { problem: true });
}
