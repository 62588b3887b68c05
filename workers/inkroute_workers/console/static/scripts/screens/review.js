import { call, get, path, readMail } from "../core/api.js";
import { recount } from "../core/counts.js";
import { fill, h } from "../core/dom.js";
import { fileName } from "../core/format.js";
import { go, link, mailLink, remember, showAgain } from "../core/router.js";
import { every } from "../core/timing.js";
import { fieldsCard } from "../mail/fields.js";
import { readWithMarks } from "../mail/marks.js";
import { withMessages } from "../mail/messages.js";
import { arrival, details, outcome, referenceCards } from "../mail/outcome.js";
import { highlight, sheets } from "../mail/sheets.js";
import { isUnfinished, urgency } from "../mail/status.js";
import { decisionFields } from "../review/decision.js";
import { holdCards, showHold } from "../review/holds.js";
import { decideOn, isAsSeen, moveOn, nextWaiting, wasOvertaken } from "../review/queue.js";
import { besideTheFirst, readFirst, repeatDetails, repeatHold } from "../review/repeat.js";
import { verdict } from "../review/verdict.js";
import { readDepartments } from "../routing/departments.js";
import { senderCard } from "../routing/naming.js";
import { changeWarning } from "../ui/changes.js";
import { keyHint } from "../ui/controls.js";
import { icon } from "../ui/icons.js";
import { empty, header, problemLine, working } from "../ui/layout.js";
import { action, notify, notifyWith } from "../ui/notices.js";
import { legend, shortcuts } from "../ui/shortcuts.js";
import { cuttingDesk, doubtfulCuts, mayCut } from "./cuts.js";

const OF_THE_DOCUMENT = [
  ["F", "From"],
  ["D", "Department"],
  ["Enter", "Decide"],
  ["S", "Skip"],
  ["Del", "Discard"],
  ["U", "Undo"],
];
const OF_A_MARK = [
  ["J K", "Mark"],
  ["C", "Confirm"],
  ["1 2 3", "Correct"],
  ["N", "Name"],
  ["X", "Stranger"],
  ["E", "Enrol"],
];

export async function review({ id, query, signal }) {
  id ??= await nextWaiting(query.after);
  if (!id) return allClear(signal);
  const [[mail, marks, messages], departments] = await Promise.all([readWithMarks(id), readDepartments()]);
  if (!signal.aborted) remember(link(`review/${id}`, { uncut: query.uncut }));
  if (isUnfinished(mail)) return beingRouted(mail, signal);
  if (mail.status !== "review") return decidedAlready(mail);
  const cuts = !query.uncut && (await doubtfulCuts(mail));
  return cuts ? cuttingDesk(mail, cuts, signal) : desk(mail, marks, messages, departments, query, signal);
}

async function desk(mail, marks, messages, departments, query, signal) {
  const verdicts = marks.map((mark) => verdict(mark, () => fields.changed()));
  const answers = () => verdicts.map((each) => each.answer()).filter(Boolean);
  const fields = await decisionFields(mail, departments, () => soleEnrolledName(answers()));
  const first = await readFirst(mail);
  const { suggested, holds } = mail.route;
  const isForAnAccount = holds.some(({ reason }) => reason === "account");
  const problem = problemLine();
  let current = verdicts.find(({ mark }) => mark.doubtful) ?? verdicts.find(({ mark }) => !mark.match) ?? verdicts[0];

  function select(chosen, { scroll = true } = {}) {
    (chosen?.element ?? screen).focus({ preventScroll: true });
    highlight(screen, chosen?.mark.id, { scroll });
  }

  const step = (by) => select(verdicts.at((verdicts.indexOf(current) + by) % verdicts.length));
  for (const each of verdicts) {
    each.element.addEventListener("focusin", () => {
      current = each;
      // Scrolling now would move a button from under the pointer that is pressing it.
      highlight(screen, each.mark.id, { scroll: false });
    });
  }

  const attempt = (work) => action(work, (error) => fill(problem, error.message));
  const sendTo = async (to, more) => send(mail, { marks: answers(), ...(await fields.answer(to)), ...more }, signal);
  const settling = (more, department = fields.department) => attempt(() => sendTo(department.value, more));
  const decide = attempt(() => sendTo(fields.department.value));
  const accept = attempt(() => sendTo(suggested));
  const discard = attempt(() => throwOut(mail, signal));
  const cut = () => go(link(`cuts/${mail.id}`));

  function enter({ target }) {
    // In a mark's name, Enter only ends the typing: other marks may still need a word.
    if (target.name === "name") return select(current);
    const ask = target === fields.sender && !fields.department.value && departments.length > 0;
    return ask ? fields.department.focus() : decide();
  }

  const onkeydown = shortcuts({
    ...(suggested && { a: () => accept() }),
    ...(mayCut(mail) && { p: cut }),
    f: () => (fields.sender.focus(), fields.sender.select()),
    d: () => fields.department.focus(),
    s: () => moveOn(mail),
    delete: () => discard(),
    enter,
    escape: () => select(current),
    j: () => step(1),
    k: () => step(-1),
    c: () => current?.confirm(),
    ...Object.fromEntries([0, 1, 2].map((index) => [index + 1, () => current?.pick(index)])),
    n: () => current?.type(),
    x: () => current?.stranger(),
    e: () => current?.toggleEnrol(),
  });

  const decision = h(
    "section.card.decision",
    { "aria-label": "Decision" },
    problem,
    !departments.length && h("small.quiet", "There is no department yet. Give one a destination, a sender or a rule."),
    fields.elements,
    h(
      "div.row.end",
      suggested &&
        h(
          "button.button.suggestion",
          { onclick: accept, "aria-keyshortcuts": "A" },
          keyHint("A"),
          h("span.line", isForAnAccount ? `Send to ${suggested} this once` : `Accept ${suggested}`),
        ),
      h("button.button.primary", { onclick: decide }, "Decide"),
    ),
  );
  function onshown() {
    const held = showHold();
    if (query.undecided) fields.department.focus();
    else select(current, { scroll: !held && Boolean(current?.mark.doubtful) });
  }
  const said = holds.map(({ text }) => text);
  const screen = h(
    "div.stack",
    { onkeydown, tabindex: -1, onshown },
    header(
      fileName(mail.source),
      [urgency(mail), arrival(mail)],
      h("a.button.plain", { href: link("inbox", { status: "review" }) }, "Decide several"),
      mayCut(mail) && h("button.button", { onclick: cut, "aria-keyshortcuts": "P" }, icon("cut"), "Cut or join"),
      h("button.button", { onclick: discard }, icon("remove"), "Discard"),
      h("button.button", { onclick: () => moveOn(mail) }, "Skip"),
    ),
    legend([...OF_THE_DOCUMENT, ...(mayCut(mail) ? [["P", "Cut"]] : []), ...(marks.length ? OF_A_MARK : [])]),
    changeWarning(signal, () => news(mail)),
    h(
      "div.desk",
      besideTheFirst(
        first,
        withMessages(
          messages,
          sheets(mail, marks, (mark) => select(verdicts.find((each) => each.mark === mark))),
        ),
      ),
      h(
        "div.beside",
        h(
          "div.panel.stack",
          holdCards(mail, departments, settling, repeatHold(mail) && repeatDetails(mail, first, discard)),
          outcome(mail, undefined, said),
          referenceCards(mail),
          mail.sender && senderCard(mail),
          fieldsCard(mail, (now) => signal.aborted || (now.status === "review" ? showAgain() : moveOn(mail))),
          verdicts.map((each) => each.element),
          details(mail, messages),
        ),
        decision,
      ),
    ),
  );
  const left = said.length ? "is still held" : "has no department yet";
  if (query.undecided) fill(problem, `That is saved, but the mail ${left}. Choose a department, or skip.`);
  return screen;
}

function soleEnrolledName(answers) {
  const names = new Set(answers.filter((each) => each.enrol).map((each) => each.name));
  return names.size === 1 ? [...names][0] : "";
}

async function send(mail, decision, signal) {
  const { marks, sender, to } = decision;
  const settled = decision.accept_account || decision.remember_addressee;
  if (!marks.length && !sender && !to && !settled) throw new Error("Name the sender or choose a department first.");
  const decided = await apply(mail, "review", decision, signal);
  if (!decided) return;
  const taught = sender?.name || decision.remember || settled || marks.some((each) => each.enrol);
  const more = taught ? " Waiting mail is being routed again." : "";
  if (decided.status === "routed")
    notifyWith(`${fileName(mail.source)} went to ${decided.route.to}.${more}`, decided.notes);
  if (signal.aborted) return;
  if (decided.status !== "review") return moveOn(mail);
  go(link(`review/${mail.id}`, { undecided: 1, uncut: 1 }), { replace: true });
}

async function throwOut(mail, signal) {
  const discarded = await apply(mail, "discard", {}, signal);
  if (!discarded) return;
  const undo = action(async () => {
    await call("POST", path`v1/documents/${mail.id}/forward`, { revision: discarded.revision, to: "review" });
    recount();
    go(link(`review/${mail.id}`));
  });
  notify(`${fileName(mail.source)} is discarded.`, { undo });
  if (!signal.aborted) moveOn(mail);
}

/** Gives the document as it is afterwards, or nothing if another decision came first. */
async function apply(mail, verb, fields, signal) {
  try {
    const address = path`v1/documents/${mail.id}/${verb}`;
    return await decideOn(mail, (revision) => call("POST", address, { revision, ...fields }), signal);
  } catch (error) {
    if (!wasOvertaken(error)) throw error;
    notify(`Your decision was not applied. ${error.message}`, { problem: true });
    if (!signal.aborted) showAgain();
  } finally {
    recount();
  }
}

async function news(seen) {
  const now = await readMail(seen.id);
  if (isUnfinished(now) || isAsSeen(now, seen)) return null;
  const person = now.decided_by;
  const text = person ? `${person} has decided this meanwhile.` : "This has been routed again meanwhile.";
  return now.status === "review" ? text : { text, label: "Next", onclick: () => moveOn(seen) };
}

function beingRouted(mail, signal) {
  every(1000, signal, async () => {
    const now = await readMail(mail.id);
    if (isUnfinished(now) || signal.aborted) return;
    if (now.status === "review") showAgain();
    else moveOn(mail);
  });
  const skip = h("button.button", { onclick: () => moveOn(mail) }, "Skip");
  return h("div.stack", header(fileName(mail.source), arrival(mail), skip), working("This is being routed…"));
}

function decidedAlready(mail) {
  const open = h("a.button", { href: mailLink(mail.id) }, "Open it");
  const next = h("a.button.primary", { href: link("review", { after: mail.id }), "data-first": true }, "Next");
  return h("div.stack", header(fileName(mail.source), "This is not waiting for review.", open, next), outcome(mail));
}

async function allClear(signal) {
  every(3000, signal, async () => (await nextWaiting()) && !signal.aborted && showAgain());
  const { statuses } = await get("v1/counts");
  const text =
    statuses.queued + statuses.processing > 0
      ? "Some mail is still being routed. What needs a person will appear here."
      : "Mail that cannot be routed safely will appear here.";
  return h("div.stack", header("Review", "Mail that needs a person."), empty("done", "Nothing to review", text));
}
