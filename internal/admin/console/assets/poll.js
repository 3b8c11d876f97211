// Keeping a view fresh.

/** A slow answer stretches the pause, so that a view of a million UEs takes little of the MME's time. */
const PAUSE_PER_WORK = 10;
const LONGEST_PAUSE_MS = 10_000;

/** @param {number} ms @returns {Promise<void>} */
export const pause = ms => new Promise(resume => setTimeout(resume, ms));

/**
 * Runs task now and then again and again, one run at a time, until the signal.
 * @param {number} periodMs
 * @param {AbortSignal|undefined} signal
 * @param {() => Promise<void>} task
 * @param {(failure?: Error) => void} report is told how each run ended
 * @returns {() => void} cuts the pause short
 */
export function poll(periodMs, signal, task, report) {
  let hurry = () => {};
  const repeat = async () => {
    while (!signal?.aborted) {
      const started = performance.now(), hurried = new Promise(resume => hurry = () => resume(undefined));
      await task().then(() => report(), report);
      await Promise.race([hurried, pause(Math.max(periodMs, Math.min(LONGEST_PAUSE_MS, PAUSE_PER_WORK * (performance.now() - started))))]);
    }
  };
  repeat();
  return () => hurry();
}
