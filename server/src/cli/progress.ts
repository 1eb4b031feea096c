const WIDTH = 24;
const REDRAW_MILLISECONDS = 80;

/** A one-line bar on standard error. It draws nothing unless that is a terminal and the work takes a while. */
export class ProgressBar {
  private lastDrawn = Date.now();
  private isShown = false;

  update(done: number, total: number, label: string): void {
    const now = Date.now();
    if (now - this.lastDrawn < REDRAW_MILLISECONDS || !process.stderr.isTTY) return;
    this.lastDrawn = now;
    this.isShown = true;
    const filled = Math.round((WIDTH * done) / total);
    const line = `[${"#".repeat(filled).padEnd(WIDTH, "-")}] ${done}/${total} ${label}`;
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  }

  clear(): void {
    if (this.isShown) process.stderr.write("\r\x1b[K");
    this.isShown = false;
  }
}
