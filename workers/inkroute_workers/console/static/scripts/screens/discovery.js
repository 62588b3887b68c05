import { call, get, path } from "../core/api.js";
import { recount } from "../core/counts.js";
import { fill, h } from "../core/dom.js";
import { count, fileName, KINDS, number } from "../core/format.js";
import { link, showAgain } from "../core/router.js";
import { nameInput } from "../parts/enrolling.js";
import { icon } from "../parts/icons.js";
import { empty, header, kindLabel, working } from "../parts/layout.js";
import { cropAddress, picture } from "../parts/marks.js";
import { action, notify } from "../parts/notices.js";

export async function discovery({ signal }) {
  const [state, list] = [h("div"), h("div.stack")];
  const show = ({ items }) => fill(list, items.map(groupCard));

  const regroup = action(async () => {
    try {
      fill(list);
      for (const kind of KINDS) {
        fill(state, working(`Comparing the unknown ${kind}s. With much mail this takes a minute…`));
        await call("POST", "v1/discovery", { kind });
      }
      fill(state, nothingFound());
    } catch (error) {
      fill(state);
      throw error;
    } finally {
      if (!signal.aborted && show(await get("v1/discovery")).firstChild) fill(state);
    }
  });

  if (!show(await get("v1/discovery")).firstChild) fill(state, invitation());
  const find = h("button.button.primary", { onclick: regroup }, icon("discovery"), "Find senders");
  return h(
    "div.stack",
    header("Discovery", "Unknown marks that look alike, largest group first. Name each group once.", find),
    state,
    list,
  );
}

function groupCard(group, index) {
  const ticks = new Map(
    group.members.map(({ mark }) => [mark, h("input", { type: "checkbox", checked: true })]),
  );
  const member = ({ mark, source, page }) => {
    const place = `${fileName(source)}, page ${page}`;
    return h(
      "label.member",
      { title: place },
      picture(cropAddress(mark), `Belongs to the group: ${place}`),
      ticks.get(mark),
    );
  };
  const [input, suggestions] = nameInput({
    required: true,
    "aria-label": "Sender",
    placeholder: "Who is this?",
  });
  const onsubmit = action(async () => {
    const without = [...ticks].filter(([, tick]) => !tick.checked).map(([mark]) => mark);
    const { items } = await call("POST", path`v1/discovery/${group.group}`, { name: input.value, without });
    notify(
      `Enrolled ${items[0].name} from ${count(items.length, "sample")}. Waiting mail is being routed again.`,
    );
    recount();
    const next = card.nextElementSibling ?? card.previousElementSibling;
    if (!next) return card.isConnected && showAgain();
    card.remove();
    next.elements.name.focus();
  });
  const [first] = group.members;
  const unseen = group.size - group.members.length;
  const card = h(
    "form.card.stack.group",
    { onsubmit, "aria-label": `Group ${index + 1}: ${count(group.size, group.kind)}` },
    h(
      "header.row.apart",
      h("div.row", h("h2", count(group.size, "mark")), kindLabel(group.kind)),
      h("div.row", input, suggestions, h("button.button", "Name")),
    ),
    h("div.members", group.members.map(member)),
    h(
      "small.quiet",
      unseen > 0 && `And ${number(unseen)} more. `,
      "Untick any that does not belong. ",
      h("a", { href: link(`documents/${first.id}`, { mark: first.mark }) }, "Open a letter"),
      " to see who sent it.",
    ),
  );
  return card;
}

const invitation = () =>
  empty(
    "discovery",
    "No group is waiting for a name",
    "“Find senders” compares the unknown marks of the stored mail and groups those that look alike. Once they are named, the rules can send their mail on.",
    h("a.button", { href: link("rules") }, "Go to the rules"),
  );

const nothingFound = () =>
  empty("done", "No unknown mark appears twice", "Look again when more mail has come in.");
