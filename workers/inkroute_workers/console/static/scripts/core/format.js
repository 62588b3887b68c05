// Numbers, times and names as people read them.
import { h } from "./dom.js";

export const KINDS = ["logo", "seal", "signature"];

export const number = (value) => value.toLocaleString();
export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
export const capital = (word) => word[0].toUpperCase() + word.slice(1);
/** Rounded down, so that 100% is never claimed for less. */
export const percent = (score) => `${Math.floor(score * 100 + 1e-6)}%`;
/** To two digits, so that a few wrong deliveries never read as none. */
export const finePercent = (share, roundingMode = "halfExpand") =>
  share.toLocaleString(undefined, { style: "percent", maximumSignificantDigits: 2, roundingMode });
export const kindName = (kind) => (kind === "print" ? "letterhead" : kind);
export const fileName = (source) => source.split(/[/\\]/).pop() || source;

const TODAY = new Intl.DateTimeFormat(undefined, { timeStyle: "short" });
const EARLIER = new Intl.DateTimeFormat(undefined, { dateStyle: "medium" });
const WHOLE = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
const DAY = new Intl.DateTimeFormat(undefined, { day: "numeric", month: "short", timeZone: "UTC" });

/** A date without a time, such as 2025-03-14. */
export const day = (iso) => DAY.format(new Date(iso));

export function age(seconds) {
  if (seconds < 3600) return count(Math.max(Math.floor(seconds / 60), 1), "minute");
  return seconds < 2 * 86_400 ? count(Math.floor(seconds / 3600), "hour") : count(Math.floor(seconds / 86_400), "day");
}

export const pageRange = (pages) => (pages.length > 1 ? `Pages ${pages[0]}–${pages.at(-1)}` : `Page ${pages[0]}`);

export function time(iso, { whole = false } = {}) {
  const moment = new Date(iso);
  const brief = moment.toDateString() === new Date().toDateString() ? TODAY : EARLIER;
  return h("time", { datetime: iso, title: WHOLE.format(moment) }, (whole ? WHOLE : brief).format(moment));
}
