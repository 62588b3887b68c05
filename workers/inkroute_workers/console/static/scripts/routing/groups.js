// The groups that discovery finds: looking for them, and the card on which one is named.
import { call, pageAddress, path } from "../core/api.js";
import { recount } from "../core/counts.js";
import { fill, h } from "../core/dom.js";
import { count, fileName, kindName, number } from "../core/format.js";
import { mailLink, screenSignal } from "../core/router.js";
import { latestOnly, whenTypingPauses } from "../core/timing.js";
import { cropAddress, picture } from "../mail/marks.js";
import { keyHint } from "../ui/controls.js";
import { answerTo } from "../ui/dialogs.js";
import { kindLabel } from "../ui/layout.js";
import { action, notify, notifyWith } from "../ui/notices.js";
import { departmentInput, meantDepartment } from "./departments.js";
import { EVIDENCE, findSender, nameInput } from "./naming.js";

/** Those that tell most about a sender come first. */
export const GROUP_KINDS = ["logo", "print", "signature", "seal"];
/** As many departments as there are digit keys get a button each. */
const MOST_BUTTONS = 9;
const LETTERHEAD_WIDTH = 700;

/** Group all the unknown mail anew. `tell` gets a sentence before each step. */
export async function findGroups(tell) {
  for (const kind of GROUP_KINDS) {
    tell(`Comparing the unknown ${kindName(kind)}s. With much mail this takes a minute…`);
    await call("POST", "v1/discovery?limit=1", { kind });
  }
}

/** A member's mark, or without one the head of its page. */
export function memberPicture({ mark, id, page = 1 }, alt) {
  if (mark) return picture(cropAddress(mark), alt);
  const head = picture(pageAddress(id, page, LETTERHEAD_WIDTH), alt);
  head.classList.add("letterhead");
  return head;
}

/** `done(named)` is called once the group is named, or else dismissed. `restored` undoes a dismissal. */
export function groupCard(group, departments, { done, restored }) {
  const ticks = new Map(group.members.map((each) => [each, h("input", { type: "checkbox", checked: true })]));
  const [input, suggestions] = nameInput({
    required: true,
    value: group.suggested_name,
    "aria-label": "Sender",
    placeholder: "Who is this?",
  });
  const quick = departments.length > 0 && departments.length <= MOST_BUTTONS;
  const [present, unchanged, latest] = [h("small.quiet", { role: "status", hidden: true }), h("span"), latestOnly()];

  /** Say so if the name is that of a sender who is known already, and give that sender. */
  async function showKnown() {
    const typed = input.value.trim();
    const sought = Promise.all([typed && findSender(typed)]);
    const [[known], isLatest] = await Promise.all([sought, latest(sought)]);
    if (isLatest) {
      const where = known?.department ? `Their mail goes to ${known.department}.` : "They have no department yet.";
      fill(present, known && [h("bdi", known.name), ` is a known sender. ${where}`]);
      fill(unchanged, known?.department ? `Keep ${known.department}` : "No department");
      present.hidden = !known;
    }
    return known || null;
  }
  const look = () => showKnown().catch(() => null);
  input.addEventListener("input", whenTypingPauses(look));
  fill(unchanged, "No department");
  look();

  const name = action(async ({ submitter }) => {
    const signal = screenSignal();
    const to = quick ? submitter.value : await meantDepartment(card.elements.to.value);
    const known = await showKnown();
    if (to === null || (to && known?.department && known.department !== to && !(await mayMove(known, to, signal))))
      return;
    const left = group.members.filter((each) => !ticks.get(each).checked);
    const without = left.map(({ mark, id }) => mark ?? id);
    const naming = { name: input.value, to: to || null, without };
    const [where, ...warnings] = (await call("POST", path`v1/discovery/${group.group}`, naming)).notes;
    notifyWith(`Learnt ${known?.name ?? input.value.trim()}. ${where}`, warnings);
    recount();
    done({ ...group, members: group.members.filter((each) => !left.includes(each)) });
  });
  const dismiss = action(async () => {
    await call("POST", path`v1/discovery/${group.group}/dismiss`);
    notify("The group is dismissed.", { undo: action(() => restore(group).then(restored)) });
    done(null);
  });

  const choice = (value, label, key) =>
    h("button.button.small", { value, "aria-keyshortcuts": key }, keyHint(key), label);
  const buttons = [...departments.map((each, at) => choice(each.name, each.name, at + 1)), choice("", unchanged, "0")];
  const choices = quick
    ? h("div.row.choices", { role: "group", "aria-label": "Their mail goes to", tabindex: -1 }, buttons)
    : h(
        "div.row",
        departmentInput(departments, { "aria-label": "Their mail goes to", placeholder: "Department" }),
        h("button.button", "Name"),
      );

  function onkeydown(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
    // Enter would press the first department's button.
    if (event.key === "Enter" && event.target.matches("input") && event.target.name !== "to") {
      event.preventDefault();
      if (input.reportValidity()) (quick ? choices : card.elements.to).focus();
    } else if (quick && choices.contains(event.target) && !event.repeat) {
      const button = buttons.find((each) => each.ariaKeyShortcuts === event.key);
      if (button) (event.preventDefault(), button.click());
    }
  }

  // The next card moves under the pointer, where the second half of a double click must not name it.
  const onclick = (event) => event.detail > 1 && event.target.closest("button") && event.preventDefault();
  const card = h(
    "form.card.stack.group",
    { onsubmit: name, onkeydown, onclick, "aria-label": title(group), "data-group": group.group },
    heading(
      group,
      h(
        "button.button.small.plain",
        { type: "button", onclick: (event) => event.detail > 1 || dismiss(event) },
        "Not a sender",
      ),
    ),
    members(group, ticks),
    h("div.row.answer", input, suggestions, h("span.quiet", "goes to"), choices),
    present,
  );
  return card;
}

function mayMove({ name, department }, to, signal) {
  const body = h("p", `Their mail goes to ${department}. From now on it would go to ${to}.`);
  return answerTo({ title: "Change their department?", subject: name, body, verb: `Send it to ${to}` }, signal);
}

export function dismissedCard(group, restored) {
  const onclick = action(() => restore(group).then(restored));
  return h(
    "section.card.stack.group",
    { "aria-label": title(group) },
    heading(group, h("button.button.small", { onclick }, "Offer it again")),
    members(group),
  );
}

const restore = (group) => call("DELETE", path`v1/discovery/${group.group}/dismiss`);
const title = (group) => count(group.size, kindName(group.kind));

function heading(group, button) {
  const [first] = group.members;
  const waiting =
    group.waiting > 0
      ? h("span.pill.review", `${number(group.waiting)} in review`)
      : group.waiting === 0 && h("span.pill", "None in review");
  return h(
    "header.row.apart",
    h(
      "div.row",
      h("h2", count(group.size, group.kind === "print" ? "document" : "mark")),
      kindLabel(group.kind),
      waiting,
    ),
    h(
      "div.row",
      h("a.button.small.plain", { href: mailLink(first.id, { mark: first.mark }) }, "Open a letter"),
      button,
    ),
  );
}

function members(group, ticks) {
  const member = (each) => {
    const place = `${fileName(each.source)}, page ${each.page}`;
    return h("label.member", { title: place }, memberPicture(each, `Belongs to the group: ${place}`), ticks?.get(each));
  };
  const unseen = group.size - group.members.length;
  const shared = group.evidence.map(({ kind, value }) => h("li", `${EVIDENCE[kind] ?? kind}: `, h("bdi", value)));
  return [
    h(group.kind === "print" ? "div.members.letterheads" : "div.members", group.members.map(member)),
    shared.length > 0 && h("ul.shared", { "aria-label": "Print that they share" }, shared),
    unseen > 0 && h("small.quiet", `And ${number(unseen)} more.`),
  ];
}
