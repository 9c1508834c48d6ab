const WIDTH = 24;
/** A job that ends sooner than this needs no bar. */
const FIRST_DELAY_MS = 300;

/** Redraws one line on a terminal. Anywhere else, such as a CI log, it writes a line now and then. */
export class ProgressBar {
  /** The first step pays for reading files and building tables, so the pace is measured from its end. */
  private first?: { done: number; total: number; time: number };
  private next: number;
  private isDrawn = false;

  constructor(
    private readonly stream: { isTTY?: boolean; write(text: string): unknown },
    private readonly now = Date.now,
  ) {
    this.next = now() + (stream.isTTY ? FIRST_DELAY_MS : 5000);
  }

  update(done: number, total: number): void {
    const now = this.now();
    const isNewCount = total !== this.first?.total || this.first.done === 0 || done < this.first.done;
    const first = (this.first = isNewCount ? { done, total, time: now } : this.first!);
    if (now < this.next) return;
    this.next = now + (this.stream.isTTY ? 100 : 5000);
    const filled = Math.floor((WIDTH * done) / total);
    const pace = (now - first.time) / (done - first.done);
    const left = done > first.done ? `, ${duration(pace * (total - done))} left` : '';
    const line = `${'█'.repeat(filled)}${'░'.repeat(WIDTH - filled)} ${done} of ${total}${left}`;
    this.stream.write(this.stream.isTTY ? `\r${line}\x1b[K` : `${line}\n`);
    this.isDrawn = true;
  }

  clear(): void {
    if (this.isDrawn && this.stream.isTTY) this.stream.write('\r\x1b[K');
  }
}

function duration(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  return seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
}
