import { stampOf } from "../io/files";

const INTERVAL_MS = 300;

/** Looks at some paths again and again, which unlike watching keeps no folder open. */
export class Poller {
  private readonly stamps = new Map<string, string>();
  private timer?: NodeJS.Timeout;

  constructor(private readonly onChange: (path: string) => void) {}

  /** The path need not exist. */
  add(path: string): void {
    if (!this.stamps.has(path)) this.stamps.set(path, stampOf(path));
    this.timer ??= setInterval(() => this.look(), INTERVAL_MS);
  }

  close(): void {
    clearInterval(this.timer);
  }

  private look(): void {
    for (const [path, before] of this.stamps) {
      const stamp = stampOf(path);
      this.stamps.set(path, stamp);
      if (stamp !== before) this.onChange(path);
    }
  }
}
