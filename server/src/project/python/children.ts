import { availableParallelism } from "node:os";
import { Child, type Outcome, type Patience } from "./child";

export interface Launch extends Patience {
  python: string;
  cwd: string;
  batch?: Batch;
}

/** Requests that may share a worker, with all that it has imported. */
export interface Batch {
  name: string;
  /** When the requested file last changed. A worker from before then may hold its old build. */
  changed: number;
}

/** Puts a request to a probe that has just served another, or to a new one. */
export async function askChild(request: object, launch: Launch): Promise<Outcome> {
  const { python, cwd, batch } = launch;
  const turns = batch ? BATCH_TURNS : TURNS;
  await turns.take();
  try {
    if (launch.signal?.aborted) return { kind: "aborted" };
    const setting = JSON.stringify([python, cwd, process.env]);
    const fits = (kept: Kept): boolean =>
      kept.setting === setting &&
      (!kept.batch || (kept.batch === batch?.name && kept.since > batch.changed));
    const { child, since } = takeIdle(fits) ?? { since: Date.now(), child: new Child(python, cwd) };
    const outcome = await child.ask({ ...request, batch: batch?.name }, launch);
    if (child.isReady) keepIdle({ child, since, setting, batch: batch?.name });
    return outcome;
  } finally {
    turns.end();
  }
}

interface Kept {
  child: Child;
  /** When it was started. */
  since: number;
  /** The interpreter, folder and environment that it was started with. */
  setting: string;
  batch?: string;
}

/** Lets a number of callers go on at once, and the rest in order. */
class Turns {
  private readonly waiting: (() => void)[] = [];

  constructor(private free: number) {}

  take(): Promise<void> | undefined {
    return this.free-- > 0 ? undefined : new Promise((go) => this.waiting.push(go));
  }

  end(): void {
    this.free += 1;
    this.waiting.shift()?.();
  }
}

const TURNS = new Turns(Math.min(Math.max(availableParallelism(), 2), 8));
/** A second worker would import everything again, and one is as fast as this thread reads. */
const BATCH_TURNS = new Turns(1);
/** An interpreter reads its `.pth` files when it starts, so an old one could miss an install. */
const IDLE_MILLISECONDS = 500;

const idle = new Map<Kept, NodeJS.Timeout>();

function takeIdle(fits: (kept: Kept) => boolean): Kept | undefined {
  const found = [...idle.keys()].findLast((kept) => kept.child.isReady && fits(kept));
  return found && release(found);
}

function keepIdle(kept: Kept): void {
  // An idle probe keeps no program running, and must not outlive one either.
  if (idle.size === 0) process.on("beforeExit", dismissIdle);
  idle.set(kept, setTimeout(() => release(kept).child.dismiss(), IDLE_MILLISECONDS).unref());
}

function dismissIdle(): void {
  for (const kept of idle.keys()) release(kept).child.dismiss();
}

function release(kept: Kept): Kept {
  clearTimeout(idle.get(kept));
  idle.delete(kept);
  if (idle.size === 0) process.off("beforeExit", dismissIdle);
  return kept;
}
