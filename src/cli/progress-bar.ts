const WIDTH = 24;
/** A job that ends sooner than this needs no bar. */
const FIRST_DELAY_MS = 300;

/** Redraws one line on a terminal. Anywhere else, such as a CI log, it writes a line now and then. */
export class ProgressBar {
  private readonly started: number;
  private next: number;
  private isDrawn = false;

  constructor(
    private readonly stream: { isTTY?: boolean; write(text: string): unknown },
    private readonly now = Date.now,
  ) {
    this.started = now();
    this.next = this.started + (stream.isTTY ? FIRST_DELAY_MS : 5000);
  }

  update(done: number, total: number): void {
    const now = this.now();
    if (now < this.next) return;
    this.next = now + (this.stream.isTTY ? 100 : 5000);
    const filled = Math.floor((WIDTH * done) / total);
    const left = done > 0 ? `, ${duration(((now - this.started) * (total - done)) / done)} left` : '';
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
