// What the messages in a document say. It is only ever text: nothing of a message is drawn or fetched.
import { get, path } from "../core/api.js";
import { h } from "../core/dom.js";
import { icon } from "../ui/icons.js";
import { definitions } from "../ui/layout.js";

export const readMessages = async (id) => (await get(path`v1/documents/${id}/messages`)).items;

/** The pages, with the messages that brought them above. */
export const withMessages = (messages, pages) =>
  messages.length ? h("div.stack", messages.map(messageCard), pages) : pages;

function messageCard({ subject, from, name, to, date, text, signature, quoted, forwarded, failed }) {
  const fields = { From: name && from ? `${name} <${from}>` : name || from, To: to, Date: date };
  const warning = `It failed ${failed.join(", ")}, so it may not be from this address.`;
  return h(
    "section.card.message",
    { "aria-label": forwarded ? "Forwarded message" : "Message" },
    h("small.quiet", forwarded ? "Forwarded message" : "Message"),
    h("h2", h("bdi", subject || "No subject")),
    definitions(Object.entries(fields)),
    failed.length > 0 && h("p.failed-check", icon("alert"), warning),
    text && words(text),
    signature && h("div.quiet", words(signature)),
    quoted && h("details", h("summary", "Quoted text and disclaimers"), words(quoted)),
  );
}

const words = (text) => h("div.words", { dir: "auto", tabindex: 0 }, text);
