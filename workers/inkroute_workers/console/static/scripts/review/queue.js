// Going through the mail in review.
import { get, readMail } from "../core/api.js";
import { go, link } from "../core/router.js";
import { sleep } from "../core/timing.js";
import { isUnfinished } from "../mail/status.js";

const MILLISECONDS_BETWEEN_LOOKS = 500;
const MOST_LOOKS = 120;

// Urgent mail that comes while a person is working through the queue must not wait for their next round.
const passed = new Set();

export function moveOn(mail) {
  passed.add(mail.id);
  go(link("review", { after: mail.id }));
}

/** Urgent mail and then the rest, oldest first, and round to the start for mail that was skipped. */
export async function nextWaiting(after) {
  const urgent = after && (await get("v1/documents", { status: "review", order: "oldest", urgent: true }));
  const unseen = urgent?.items?.find(({ id }) => id !== after && !passed.has(id));
  if (unseen) return unseen.id;
  const { items } = await get("v1/documents", { status: "review", order: "urgent", limit: 1, after });
  return items[0]?.id ?? (after && nextWaiting());
}

/**
 * Whether mail is in review as a person saw it. Each sender that is taught has all waiting mail routed
 * again, which raises its revision even if nothing comes of it.
 */
export function isAsSeen(mail, seen) {
  const corrections = (fields) => Object.values(fields).filter(({ by }) => by);
  const facts = ({ status, decided_by: person, sender, route, proposed, fields }) =>
    JSON.stringify([status, person, sender?.name, route?.suggested, route?.holds, proposed, corrections(fields)]);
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
      let mail = await readMail(seen.id);
      for (; isUnfinished(mail) && looks < MOST_LOOKS && !signal.aborted; looks += 1) {
        await sleep(MILLISECONDS_BETWEEN_LOOKS);
        mail = await readMail(seen.id);
      }
      if (!isAsSeen(mail, seen) || looks >= MOST_LOOKS) throw error;
      revision = mail.revision;
    }
  }
}

/** Whether a request was refused because someone else, or a new rule, came first. */
export const wasOvertaken = (error) => ["not_in_review", "changed"].includes(error.code);
