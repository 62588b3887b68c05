// Going through the mail in review.
import { get, path } from "../core/api.js";
import { go, link } from "../core/router.js";
import { sleep } from "../core/timing.js";
import { isUnfinished } from "./status.js";

const MILLISECONDS_BETWEEN_LOOKS = 500;
const MOST_LOOKS = 120;

export const moveOn = (mail) => go(link("review", { after: mail.id }));

/** Oldest first, and round to the start for mail that was skipped. */
export async function nextWaiting(after) {
  const { items } = await get("v1/documents", { status: "review", order: "oldest", limit: 1, after });
  return items[0]?.id ?? (after && nextWaiting());
}

/**
 * Whether mail is in review as a person saw it. Each sender that is taught has all waiting mail routed
 * again, which raises its revision even if nothing comes of it.
 */
export function isAsSeen(mail, seen) {
  const facts = ({ status, decided_by: person, sender, route, proposed }) =>
    JSON.stringify([status, person, sender?.name, route?.suggested, route?.holds, proposed]);
  return mail.status === "review" && facts(mail) === facts(seen);
}

/** Run `send(revision)` on mail in review, and again if the mail was only routed again to no effect. */
export async function decideOn(seen, send, signal) {
  let { revision } = seen;
  for (let looks = 0; ; looks += 1) {
    try {
      return await send(revision);
    } catch (error) {
      if (!wasOvertaken(error)) throw error;
      let mail = await get(path`v1/documents/${seen.id}`);
      for (; isUnfinished(mail) && looks < MOST_LOOKS && !signal.aborted; looks += 1) {
        await sleep(MILLISECONDS_BETWEEN_LOOKS);
        mail = await get(path`v1/documents/${seen.id}`);
      }
      if (!isAsSeen(mail, seen) || looks >= MOST_LOOKS) throw error;
      revision = mail.revision;
    }
  }
}

/** Whether a request was refused because someone else, or a new rule, came first. */
export const wasOvertaken = (error) => ["not_in_review", "changed"].includes(error.code);
