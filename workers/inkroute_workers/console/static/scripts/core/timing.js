// Repeating and delaying work.

export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Repeat `work` while the tab is in view, and less often when the service is slow to answer. */
export async function every(milliseconds, signal, work) {
  let pause = milliseconds;
  while ((await sleep(pause), !signal?.aborted)) {
    if (document.hidden) continue;
    const began = performance.now();
    // A failed round leaves the last state on the screen; the shell shows that the service is away.
    await work().catch(() => {});
    pause = Math.min(Math.max(milliseconds, 4 * (performance.now() - began)), 30_000);
  }
}

/** A function that runs `work` once the calls to it have paused. */
export function whenTypingPauses(work) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(work, 200);
  };
}

/** A function that waits for a promise, and gives null if a later call has overtaken it. */
export function latestOnly() {
  let latest;
  return async (promise) => {
    latest = promise;
    const result = await promise;
    return latest === promise ? result : null;
  };
}
