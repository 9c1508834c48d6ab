import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Frame } from 'playwright-core';

/** Clocks that run in the pages, so that the driver's own delays do not count. Their code is text, as it needs a DOM. */

const LISTEN = `
  window.inputAt ??= (['keydown', 'pointerdown', 'mousemove', 'change'].forEach((type) =>
    addEventListener(type, (event) => (window.inputAt = performance.timeOrigin + event.timeStamp), true)), 0)`;

/** A task that is queued in a frame's callback runs once that frame has been painted. */
const awaitPainted = (selector: string): string => `
  void (window.paintedAt = new Promise((resolve, reject) => {
    const isThere = () => document.querySelector(${JSON.stringify(selector)}) !== null;
    let wasGone = !isThere();
    const observer = new MutationObserver(() => {
      if (!isThere()) wasGone = true;
      else if (wasGone) {
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(performance.timeOrigin + performance.now())));
      }
    });
    observer.observe(document.body, { subtree: true, childList: true, attributes: true });
    setTimeout(() => reject(new Error(${JSON.stringify(`${selector} never came.`)})), 10000);
  }))`;

/** From the last input that `act` gives, in `source`, until `selector` has appeared anew in `view` and is painted. */
export async function msUntil(
  view: Frame,
  selector: string,
  act: () => Promise<unknown>,
  source = view,
): Promise<number> {
  await source.evaluate(LISTEN);
  await view.evaluate(awaitPainted(selector));
  await act();
  return (await view.evaluate<number>('window.paintedAt')) - (await inputTime(source));
}

export const inputTime = (source: Frame): Promise<number> => source.evaluate('window.inputAt');

/** The longest time between two frames of `view` during `act`. */
export async function longestFrame(view: Frame, act: () => Promise<unknown>): Promise<number> {
  await view.evaluate(`{
    const watch = (window.watch = { last: performance.now(), longest: 0 });
    const tick = () => {
      watch.longest = Math.max(watch.longest, performance.now() - watch.last);
      watch.last = performance.now();
      if (window.watch === watch) requestAnimationFrame(tick);
    };
    tick();
  }`);
  await act();
  await sleep(100);
  return view.evaluate('[window.watch.longest, (window.watch = undefined)][0]');
}

/** The time of day at which a process last computed, once it has been quiet for a while. Linux counts in 10 ms. */
export async function lastBusy(pid: number): Promise<number> {
  const ticks = (): number => {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
    return Number(fields[11]) + Number(fields[12]);
  };
  let [seen, at] = [ticks(), Date.now()];
  while (Date.now() - at < 400) {
    await sleep(10);
    // A lone tick is a timer or the garbage collector.
    if (ticks() > seen + 1) [seen, at] = [ticks(), Date.now()];
  }
  return at;
}
