import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { assetPath } from "../assets";
import { supervise } from "./process-tree";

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
    detached: process.platform !== "win32",
    windowsHide: true,
    env: {
      ...process.env,
      NB_STUBGEN: "1",
      PYTHONDONTWRITEBYTECODE: "1",
      PYTHONHASHSEED: "0",
      PYTHONIOENCODING: "utf-8:backslashreplace",
    },
  });
  const endTree = supervise(child);

  return new Promise((resolve) => {
    const chunks: string[] = [];
    let output = "";
    let timer = setTimeout(() => finish({ kind: "timed-out", output }), timeout * 1000);
    const abort = (): void => finish({ kind: "aborted" });
    let isFinished = false;

    function finish(outcome: Outcome): void {
      isFinished = true;
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
      endTree();
      for (const stream of child.stdio) stream?.destroy();
      resolve(outcome);
    }

    signal?.addEventListener("abort", abort);
    child.on("error", (error) => finish({ kind: "not-started", error }));
    child.on("exit", (code, endedBy) => {
      if (isFinished) return;
      endTree();
      const report = (): void => finish({ kind: "ended", code, signal: endedBy, output });
      clearTimeout(timer);
      timer = setTimeout(report, DRAIN_MILLISECONDS);
      child.on("close", report);
    });
    child.stderr.setEncoding("utf8").on("data", (chunk: string) => {
      output = (output + chunk).slice(-OUTPUT_KEPT);
    });
    child.stdout.setEncoding("latin1").on("data", (chunk: string) => {
      chunks.push(chunk);
      if (!chunk.endsWith("\n")) return;
      const text = chunks.splice(0).join("");
      const start = text.indexOf(marker);
      if (start >= 0) finish({ kind: "answered", json: text.slice(start + marker.length) });
    });
    // A child that ends before reading is reported by its exit.
    child.stdin.on("error", () => {});
    child.stdin.write(`${JSON.stringify({ ...request, marker, timeout })}\n`);
  });
}
