import { call, get, path } from "../core/api.js";
import { recount } from "../core/counts.js";
import { fill, h, redraw } from "../core/dom.js";
import { fileName } from "../core/format.js";
import { go, link, remember, showAgain } from "../core/router.js";
import { every } from "../core/timing.js";
import { empty, header } from "../parts/layout.js";
import { action, notify } from "../parts/notices.js";
import { arrival, details, outcome } from "../parts/outcome.js";
import { highlight, sheets } from "../parts/sheets.js";
import { legend, shortcuts } from "../parts/shortcuts.js";
import { verdict } from "../parts/verdict.js";
import { readWithMarks } from "./document.js";

const LEGEND = [
  ["J K", "Mark"],
  ["C", "Confirm"],
  ["1 2 3", "Correct"],
  ["N", "New name"],
  ["X", "Stranger"],
  ["E", "Enrol"],
  ["D", "Department"],
  ["S", "Skip"],
  ["Enter", "Decide"],
];

export async function review({ id, query, signal }) {
  id ??= await nextWaiting(query.after);
  if (!id) return allClear(signal);
  const [[mail, marks], { departments }] = await Promise.all([readWithMarks(id), get("v1/rules")]);
  if (!signal.aborted) remember(link(`review/${id}`));
  if (mail.status !== "review") return decidedAlready(mail);

  const verdicts = marks.map(verdict);
  const destinations = departments.map((name) => h("option", name));
  const department = h(
    "select",
    { "aria-label": "Send to" },
    h("option", { value: "" }, "By the rules"),
    destinations,
  );
  const problem = h("p.problem", { role: "alert" });
  let current =
    verdicts.find(({ mark }) => mark.doubtful) ?? verdicts.find(({ mark }) => !mark.match) ?? verdicts[0];

  function select(chosen) {
    (chosen?.element ?? screen).focus({ preventScroll: true });
    highlight(screen, chosen?.mark.id);
  }

  const step = (by) => select(verdicts.at((verdicts.indexOf(current) + by) % verdicts.length));
  for (const each of verdicts) {
    each.element.addEventListener("focusin", () => {
      current = each;
      // Scrolling now would move a button from under the pointer that is pressing it.
      highlight(screen, each.mark.id, { scroll: false });
    });
  }
  const decide = action(
    () => send(mail, verdicts.map((each) => each.answer()).filter(Boolean), department.value, signal),
    (error) => fill(problem, error.message),
  );
  const onkeydown = shortcuts({
    j: () => step(1),
    k: () => step(-1),
    c: () => current?.confirm(),
    ...Object.fromEntries([0, 1, 2].map((index) => [index + 1, () => current?.pick(index)])),
    n: () => current?.type(),
    x: () => current?.stranger(),
    e: () => current?.toggleEnrol(),
    d: () => department.focus(),
    s: () => moveOn(mail),
    // In a name, Enter only ends the typing: other marks may still need a word.
    enter: (event) => (event.target.name === "name" ? select(current) : decide()),
    escape: () => select(current),
  });

  const decision = h(
    "div.card.decision",
    problem,
    !departments.length &&
      h(
        "small.quiet",
        "There are no departments until the ",
        h("a", { href: link("rules") }, "rules"),
        " name some.",
      ),
    h(
      "div.row",
      h("label.row", "Send to", department),
      h("button.button.primary", { onclick: decide }, "Decide"),
    ),
  );
  const screen = h(
    "div.stack.reviewing",
    { onkeydown, tabindex: -1, onshown: () => (query.undecided ? department.focus() : select(current)) },
    header(fileName(mail.source), arrival(mail), h("button.button", { onclick: () => moveOn(mail) }, "Skip")),
    legend(LEGEND),
    changeWarning(mail, signal),
    h(
      "div.desk",
      sheets(mail, marks, (mark) => select(verdicts.find((each) => each.mark === mark))),
      h(
        "div.panel.stack",
        outcome(mail),
        verdicts.map((each) => each.element),
        details(mail),
        decision,
      ),
    ),
  );
  if (query.undecided)
    fill(problem, "The names are saved, but the rules still say review. Choose a department, or skip.");
  return screen;
}

async function send(mail, marks, to, signal) {
  if (!marks.length && !to) throw new Error("Name a mark or choose a department first.");
  const decision = { revision: mail.revision, marks, to: to || null };
  let decided;
  try {
    decided = await call("POST", path`v1/documents/${mail.id}/review`, decision);
  } catch (error) {
    if (!["not_in_review", "changed"].includes(error.code)) throw error;
    notify(`Your decision was not applied. ${error.message}`, { problem: true });
    return signal.aborted || showAgain();
  }
  recount();
  const enrolled = marks.some((each) => each.enrol) ? " Waiting mail is being routed again." : "";
  if (decided.status === "routed") notify(`${fileName(mail.source)} went to ${decided.route.to}.${enrolled}`);
  if (signal.aborted) return;
  if (decided.status === "review") go(link(`review/${mail.id}`, { undecided: 1 }), { replace: true });
  else moveOn(mail);
}

const moveOn = (mail) => go(link("review", { after: mail.id }));

/** Oldest first, and round to the start for mail that was skipped. */
async function nextWaiting(after) {
  const { items } = await get("v1/documents", { status: "review", order: "oldest", limit: 1, after });
  return items[0]?.id ?? (after && nextWaiting());
}

function changeWarning(mail, signal) {
  const warning = h("div", { role: "alert" });
  every(2500, signal, async () => {
    const { status, revision, decided_by: person } = await get(path`v1/documents/${mail.id}`);
    if (status === "review" && revision === mail.revision) return;
    const waiting = status === "review";
    const text = person ? `${person} has decided this meanwhile.` : "This has been routed again meanwhile.";
    const onclick = waiting ? showAgain : () => moveOn(mail);
    redraw(warning, [text, waiting], () =>
      h("p.banner", text, h("button.button.small", { onclick }, waiting ? "Look again" : "Next")),
    );
  });
  return warning;
}

function decidedAlready(mail) {
  const open = h("a.button", { href: link(`documents/${mail.id}`) }, "Open it");
  const next = h(
    "a.button.primary",
    { href: link("review", { after: mail.id }), "data-first": true },
    "Next",
  );
  return h(
    "div.stack",
    header(fileName(mail.source), "This is not waiting for review.", open, next),
    outcome(mail),
  );
}

function allClear(signal) {
  every(3000, signal, async () => (await nextWaiting()) && !signal.aborted && showAgain());
  const text = "Mail that no rule is sure about will appear here.";
  return h(
    "div.stack",
    header("Review", "Mail that needs a person."),
    empty("done", "Nothing to review", text),
  );
}
