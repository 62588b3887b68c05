// How much mail there is, shared by the shell and the screens.
import { get } from "./api.js";

const watchers = new Set();

/** Fetch the counts and tell the watchers, who get null while the service is away. */
export async function recount() {
  const counts = await get("v1/counts").catch(() => null);
  for (const watcher of watchers) watcher(counts);
}

export function watchCounts(watcher, signal) {
  if (signal?.aborted) return;
  watchers.add(watcher);
  signal?.addEventListener("abort", () => watchers.delete(watcher));
}
