// Naming a sender, and showing why mail is taken to be theirs.
import { get } from "../core/api.js";
import { fill, h } from "../core/dom.js";
import { link } from "../core/router.js";
import { latestOnly, whenTypingPauses } from "../core/timing.js";
import { suggestingInput, suggestions } from "../ui/controls.js";
import { bullets } from "../ui/layout.js";

export const EVIDENCE = {
  name: "Name",
  alias: "Name, if it is printed",
  line: "Letterhead line",
  domain: "Web domain",
  tax: "Tax number",
  iban: "IBAN",
  phone: "Telephone",
  signer: "Typed name",
  letterhead: "Writes on the letterhead",
  seal: "Words of the seal",
  account: "Is paid to the account",
  unit: "Writes to our unit",
};

export const senderLink = (name) => h("a", { href: link("senders", { name }) }, h("bdi", name));

/** The sender of that name in any case, if there is one that the person may see. */
export async function findSender(name) {
  for (let after; after !== null;) {
    const page = await get("v1/senders", { text: name, after });
    const found = page.items.find((each) => each.name.toLowerCase() === name.toLowerCase());
    if (found) return found;
    after = page.next;
  }
}

/** An input and its suggestions of known senders, which keep one sender from getting two spellings. */
export function nameInput(attributes) {
  const [input, list] = suggestingInput({ name: "name", maxlength: 200, ...attributes });
  const latest = latestOnly();
  const suggest = async () => {
    const found = await latest(get("v1/senders", { text: input.value.trim(), limit: 12 })).catch(() => null);
    if (found) fill(list, suggestions(found.items.map(({ name }) => name)));
  };
  input.addEventListener("input", whenTypingPauses(suggest));
  return [input, list];
}

export function senderCard({ sender }, button) {
  return h(
    "section.card.outcome",
    { "aria-label": "Sender" },
    h("header.row.apart", h("h2", sender ? ["From ", senderLink(sender.name)] : "Unknown sender"), button),
    sender?.id && h("p.quiet", "No. ", h("bdi", sender.id), " in your list"),
    sender && bullets(sender.because),
  );
}
