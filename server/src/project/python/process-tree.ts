import { type ChildProcess, spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const running = new Set<ChildProcess>();

/**
 * Sees to it that a child, started as the leader of its own process group, does not outlive us.
 * @returns a function that ends the child and everything that it started
 */
export function supervise(child: ChildProcess): () => void {
  if (running.size === 0) listen("on");
  running.add(child);
  return () => end(child);
}

function end(child: ChildProcess): void {
  if (!running.delete(child)) return;
  if (running.size === 0) listen("off");
  if (child.pid === undefined) return;
  const isAlive = child.exitCode === null && child.signalCode === null;
  if (process.platform === "win32") {
    const taskkill = join(process.env.SystemRoot ?? "C:\\Windows", "System32", "taskkill.exe");
    if (isAlive) spawnSync(taskkill, ["/pid", `${child.pid}`, "/t", "/f"], { windowsHide: true });
    return;
  }
  const strays = isAlive ? descendantsOf(child.pid) : [];
  for (const target of [-child.pid, ...strays]) {
    try {
      process.kill(target, "SIGKILL");
    } catch {
      // It has ended already.
    }
  }
}

/** Finds those that left the process group too. Only Linux can tell. */
function descendantsOf(pid: number): number[] {
  try {
    return readdirSync(`/proc/${pid}/task`)
      .flatMap((task) => readFileSync(`/proc/${pid}/task/${task}/children`, "utf8").split(" "))
      .map(Number)
      .filter((child) => child > 0)
      .flatMap((child) => [child, ...descendantsOf(child)]);
  } catch {
    return [];
  }
}

function listen(method: "on" | "off"): void {
  process[method]("exit", endAll);
  for (const signal of SIGNALS) process[method](signal, endAllOnSignal);
}

function endAll(): void {
  for (const child of running) end(child);
}

function endAllOnSignal(signal: NodeJS.Signals): void {
  endAll();
  // Listening took away the signal's default effect.
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}
