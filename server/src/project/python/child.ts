import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { assetPath } from "../assets";

/** How a run of the probe ended. `output` is the end of what it printed. */
export type Outcome =
  | { kind: "answered"; json: string }
  | { kind: "ended"; code: number | null; signal: string | null; output: string }
  | { kind: "timed-out"; output: string }
  | { kind: "not-started"; error: Error }
  | { kind: "aborted" };

export interface Launch {
  python: string;
  cwd: string;
  seconds: number;
  signal?: AbortSignal;
}

const OUTPUT_KEPT = 16_000;
/** A process that the module started can hold the pipes open, so they are not waited for longer. */
const DRAIN_MILLISECONDS = 500;
/** How long the probe's warden has to end the processes, before their group is ended for it. */
const WARDEN_MILLISECONDS = 5000;
/** The most that `setTimeout` takes, with room to spare. */
const LONGEST_SECONDS = 2_000_000;

/** Runs the probe on one request. However that ends, no process is left. */
export function runChild(request: object, launch: Launch): Promise<Outcome> {
  const { python, cwd, signal } = launch;
  const timeout = Math.min(launch.seconds, LONGEST_SECONDS);
  // What comes before it was printed while the interpreter started, by `sitecustomize` or the like.
  const marker = randomUUID();
  const child = spawn(python, ["-B", "-u", assetPath("python/__main__.py")], {
    cwd,
    detached: !isWindows,
    windowsHide: true,
    env: {
      ...process.env,
      NB_STUBGEN: "1",
      PYTHONDONTWRITEBYTECODE: "1",
      PYTHONHASHSEED: "0",
      PYTHONIOENCODING: "utf-8:backslashreplace",
    },
  });

  return new Promise((resolve) => {
    const chunks: string[] = [];
    let output = "";
    let outcome: Outcome | undefined;
    let timer = setTimeout(() => stop({ kind: "timed-out", output }), timeout * 1000);
    const abort = (): void => stop({ kind: "aborted" });

    function after(milliseconds: number, action: () => void): void {
      clearTimeout(timer);
      timer = setTimeout(action, milliseconds);
    }

    /** The outcome is known. It is given out when the child has gone. */
    function stop(known: Outcome): void {
      outcome ??= known;
      if (hasExited(child)) return;
      if (isWindows) endTree(child);
      // This is the warden's sign, which it also gets if we are killed.
      child.stdin.destroy();
      after(WARDEN_MILLISECONDS, () => endTree(child));
    }

    function finish(otherwise: Outcome): void {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
      for (const stream of child.stdio) stream?.destroy();
      resolve(outcome ?? otherwise);
    }

    signal?.addEventListener("abort", abort);
    child.on("error", (error) => finish({ kind: "not-started", error }));
    child.on("exit", (code, endedBy) => {
      endTree(child);
      const report = (): void => finish({ kind: "ended", code, signal: endedBy, output });
      after(outcome ? 0 : DRAIN_MILLISECONDS, report);
      child.on("close", report);
    });
    child.stderr?.setEncoding("utf8").on("data", (chunk: string) => {
      output = (output + chunk).slice(-OUTPUT_KEPT);
    });
    child.stdout?.setEncoding("latin1").on("data", (chunk: string) => {
      chunks.push(chunk);
      if (!chunk.endsWith("\n")) return;
      const text = chunks.splice(0).join("");
      const start = text.indexOf(marker);
      if (start >= 0) stop({ kind: "answered", json: text.slice(start + marker.length) });
    });
    // A child that ends before reading is reported by its exit.
    child.stdin?.on("error", () => {}).write(`${JSON.stringify({ ...request, marker })}\n`);
  });
}

const isWindows = process.platform === "win32";

const hasExited = (child: ChildProcess): boolean =>
  child.exitCode !== null || child.signalCode !== null;

function endTree(child: ChildProcess): void {
  if (child.pid === undefined) return;
  if (isWindows) {
    const taskkill = join(process.env.SystemRoot ?? "C:\\Windows", "System32", "taskkill.exe");
    const args = ["/pid", `${child.pid}`, "/t", "/f"];
    if (!hasExited(child)) spawnSync(taskkill, args, { windowsHide: true });
    return;
  }
  try {
    process.kill(-child.pid, "SIGKILL");
  } catch {
    // The whole group has ended already.
  }
}
