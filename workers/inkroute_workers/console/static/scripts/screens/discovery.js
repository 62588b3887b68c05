import { get } from "../core/api.js";
import { fill, h } from "../core/dom.js";
import { capital, kindName } from "../core/format.js";
import { link, remember } from "../core/router.js";
import { latestOnly } from "../core/timing.js";
import { readDepartments } from "../routing/departments.js";
import { dismissedCard, findGroups, GROUP_KINDS, groupCard } from "../routing/groups.js";
import { choices, tabBar } from "../ui/controls.js";
import { icon } from "../ui/icons.js";
import { empty, header, showMore, working } from "../ui/layout.js";
import { action, reportFailure } from "../ui/notices.js";

const MOST_GROUPS = 200;
const CARDS_AT_ONCE = 30;
const VIEWS = [
  ["", "By sender"],
  ...GROUP_KINDS.map((kind) => [kind, `${capital(kindName(kind))}s`]),
  ["dismissed", "Dismissed"],
];

export async function discovery({ query, signal }) {
  const tabs = tabBar("Groups");
  const [list, latest, departments] = [h("div.stack"), latestOnly(), await readDepartments()];
  /** Cards are kept, so that what was typed into one survives the naming of another. */
  const cards = new Map();
  const named = [];
  let view = VIEWS.some(([value]) => value === query.view) ? query.view : "";
  let [groups, most, searched] = [[], CARDS_AT_ONCE, false];

  async function load() {
    const found = await latest(readGroups(view === "dismissed"));
    if (!found || signal.aborted) return;
    groups = found;
    cards.clear();
    show();
  }

  function shown() {
    if (view) return groups.filter(({ kind }) => view === "dismissed" || kind === view);
    const asked = groups.filter(({ group }) => String(group) === query.group);
    return oneForEachSender([...asked, ...groups.filter((group) => !asked.includes(group))], named);
  }

  function show() {
    const offered = shown();
    const onclick = () => ((most += CARDS_AT_ONCE), show());
    fill(
      list,
      offered.length
        ? offered.slice(0, most).map(cardOf)
        : nothing(view, { searched, namedSome: named.length > 0, others: groups.length > 0 }),
      offered.length > most && showMore(onclick),
    );
  }

  function cardOf(group) {
    if (view === "dismissed") return dismissedCard(group, load);
    const done = (learnt) => {
      const place = Math.max(shown().indexOf(group), 0);
      groups = groups.filter((each) => each !== group);
      if (learnt) named.push(learnt);
      show();
      const forms = [...list.querySelectorAll("form")];
      (forms[place] ?? forms.at(-1))?.elements.name.focus();
    };
    if (!cards.has(group)) cards.set(group, groupCard(group, departments, { done, restored: load }));
    return cards.get(group);
  }

  function look(chosen) {
    view = chosen;
    remember(link("discovery", { view }));
    const choose = (next) => look(next).catch(reportFailure);
    fill(tabs, choices(VIEWS, view, choose));
    return load();
  }

  const regroup = action(async () => {
    try {
      await findGroups((step) => fill(list, working(step)));
      searched = true;
      named.length = 0;
    } finally {
      await load();
      list.querySelector("form")?.elements.name.focus();
    }
  });

  await look(view);
  const find = h("button.button.primary", { onclick: regroup }, icon("discovery"), "Find senders");
  return h(
    "div.stack",
    { onshown: () => query.group && list.querySelector("form")?.elements.name.focus() },
    header(
      "Discovery",
      "Unknown mail that looks alike. Untick what does not belong, name the sender, and choose their department.",
      find,
    ),
    h("div.toolbar", tabs),
    list,
  );
}

/** Those that would save most work come first. */
async function readGroups(dismissed) {
  const pages = await Promise.all(
    ["", "print"].map((kind) => get("v1/discovery", { kind, dismissed, limit: MOST_GROUPS })),
  );
  const rank = (group) => GROUP_KINDS.indexOf(group.kind);
  return pages
    .flatMap((page) => page.items)
    .sort((one, other) => other.waiting - one.waiting || other.size - one.size || rank(one) - rank(other));
}

/** A firm's logo, seal, signature and letterhead are four groups of the same mail. One is enough to name. */
function oneForEachSender(groups, named) {
  const kept = [];
  for (const group of groups) {
    const repeats = (other) => isSameMail(group, other);
    if (group.waiting !== 0 && !named.some(repeats) && !kept.some(repeats)) kept.push(group);
  }
  return kept;
}

function isSameMail(group, other) {
  // A far larger group, such as our own stamp, is on the mail of many senders.
  if (group.kind === other.kind || 2 * group.size <= other.size) return false;
  if (group.suggested_name && group.suggested_name === other.suggested_name) return true;
  return group.members.every(({ id }) => other.members.some((member) => member.id === id));
}

function nothing(view, { searched, namedSome, others }) {
  if (view === "dismissed")
    return empty("discovery", "No group is dismissed", "“Not a sender” puts a group here, such as your own stamp.");
  if (namedSome && !view) {
    const rest = h("a.button", { href: link("review") }, "Go to review");
    return empty(
      "done",
      "Every group is named",
      "Their mail is being routed. Senders who wrote only once wait in review.",
      rest,
    );
  }
  if (others) {
    const title = view ? "No group of this kind" : "No group's mail is waiting";
    return empty("done", title, "The other tabs have the groups that were found.");
  }
  return searched
    ? empty("done", "No unknown sender appears twice", "Look again when more mail has come in.")
    : empty(
        "discovery",
        "No group is waiting for a name",
        "“Find senders” compares the unknown logos, seals, signatures and letterheads of the stored mail, and groups those that are alike.",
      );
}
