import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import type { Socket } from "node:net";
import { join } from "node:path";
import { assetPath } from "../io/assets";

/** How a request to the probe ended. `output` is the end of what it printed. */
export type Outcome =
  | { kind: "answered"; json: string }
  | { kind: "ended"; code: number | null; signal: string | null; output: string }
  | { kind: "timed-out"; output: string }
  | { kind: "not-started"; error: Error }
  | { kind: "aborted" };

/** Only there does a probe serve more than one request. */
export const canFork = process.platform === "linux";

export interface Patience {
  seconds: number;
  signal?: AbortSignal;
}

/**
 * A running probe. On Linux it forks a fresh worker for each request, and serves one after another
 * until a worker fails. Elsewhere it serves one request.
 */
export class Child {
  private readonly process: ChildProcessWithoutNullStreams;
  private request?: Request;
  private timer?: NodeJS.Timeout;
  /** What has come of the current line of the answers. */
  private chunks: string[] = [];
  private output = "";
  private isOver = false;
  /** On Windows, the interpreter's own process, where ours may be a shim or a launcher. */
  private interpreterId?: number;

  constructor(python: string, cwd: string) {
    this.process = startProbe(python, cwd);
    const { stdin, stdout, stderr } = this.process;
    this.process.on("error", (error) => this.close({ kind: "not-started", error }));
    this.process.on("exit", (code, signal) => this.onExit(code, signal));
    stdout?.setEncoding("latin1").on("data", (chunk: string) => this.onAnswers(chunk));
    stderr?.setEncoding("utf8").on("data", (chunk: string) => {
      this.output = (this.output + chunk).slice(-OUTPUT_KEPT);
    });
    // A child that ends before reading is reported by its exit.
    stdin?.on("error", () => {});
  }

  /** Whether it can take a request. */
  get isReady(): boolean {
    return !this.isOver && !this.request;
  }

  /** When the outcome is given, the worker and all that it started are gone, unless it serves a batch. */
  ask(question: object, { seconds, signal }: Patience): Promise<Outcome> {
    // It tells the probe's lines from what `sitecustomize` or the like prints at the start.
    const marker = `<${Math.random().toString(36).slice(2)}>`;
    const abort = (): void => this.stop({ kind: "aborted" });
    this.holdProgram(true);
    return new Promise((resolve) => {
      const settle = (outcome: Outcome): void => {
        signal?.removeEventListener("abort", abort);
        resolve(outcome);
      };
      this.request = { marker, settle };
      signal?.addEventListener("abort", abort);
      this.after(Math.min(seconds, LONGEST_SECONDS) * 1000, () => {
        // The answer may be waiting, if this thread was busy for all that time.
        this.after(DRAIN_MILLISECONDS, () => this.stop({ kind: "timed-out", output: this.said() }));
      });
      this.process.stdin?.write(`${JSON.stringify({ ...question, marker })}\n`);
    });
  }

  /** Ends the child. Our program does not end before it. */
  dismiss(): void {
    this.isOver = true;
    if (this.hasExited()) return;
    this.holdProgram(true);
    if (isWindows) this.endTree();
    // This is the warden's sign, which it also gets if we are killed.
    this.process.stdin?.destroy();
    this.after(WARDEN_MILLISECONDS, () => this.endTree());
  }

  private onAnswers(chunk: string): void {
    this.chunks.push(chunk);
    if (!chunk.endsWith("\n")) return;
    for (const line of this.chunks.splice(0).join("").split("\n")) {
      const { request } = this;
      if (line.startsWith(PROCESS_ID)) this.interpreterId ??= Number(line.slice(PROCESS_ID.length));
      const start = request ? line.indexOf(request.marker) : -1;
      if (!request || start < 0) continue;
      const json = line.slice(start + request.marker.length);
      if (!json) this.onReady();
      else if (canFork) request.outcome ??= { kind: "answered", json };
      else this.stop({ kind: "answered", json });
    }
  }

  private onReady(): void {
    if (this.isOver) return;
    this.holdProgram(false);
    // With no answer, it is the module that has exited with the worker's code for success.
    this.settle({ kind: "ended", code: ANSWERED, signal: null, output: this.said() });
  }

  private onExit(code: number | null, signal: string | null): void {
    this.isOver = true;
    this.endTree();
    const report = (): void => this.close({ kind: "ended", code, signal, output: this.said() });
    if (!this.request || this.request.outcome) report();
    else this.after(DRAIN_MILLISECONDS, report);
    this.process.on("close", report);
  }

  /** The outcome is known. It is given out when the child has gone. */
  private stop(outcome: Outcome): void {
    if (this.request) this.request.outcome ??= outcome;
    this.dismiss();
  }

  private close(otherwise: Outcome): void {
    this.isOver = true;
    for (const stream of this.process.stdio ?? []) stream?.destroy();
    this.settle(otherwise);
  }

  private settle(otherwise: Outcome): void {
    const { request } = this;
    clearTimeout(this.timer);
    this.request = undefined;
    request?.settle(request.outcome ?? otherwise);
  }

  /** The end of what was printed for the current request. */
  private said(): string {
    return this.output.split(this.request?.marker ?? "\0").at(-1) ?? "";
  }

  private after(milliseconds: number, action: () => void): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(action, milliseconds);
  }

  /** A child that only waits for a request does not keep our program from ending. */
  private holdProgram(isHeld: boolean): void {
    for (const each of [this.process, ...((this.process.stdio ?? []) as unknown as Socket[])]) {
      if (isHeld) each?.ref();
      else each?.unref();
    }
  }

  private hasExited(): boolean {
    return this.process.exitCode !== null || this.process.signalCode !== null;
  }

  private endTree(): void {
    const { pid } = this.process;
    if (pid === undefined) return;
    if (!isWindows) kill(-pid);
    // The interpreter's job takes its descendants along. After an exit, an id may be another's.
    else if (!this.hasExited()) {
      if (this.interpreterId) kill(this.interpreterId);
      this.interpreterId = undefined;
      this.process.kill();
    }
  }
}

function kill(id: number): void {
  try {
    process.kill(id, "SIGKILL");
  } catch {
    // It has ended already.
  }
}

function startProbe(python: string, cwd: string): ChildProcessWithoutNullStreams {
  const probe = assetPath("python/__main__.py");
  const env = {
    ...process.env,
    NB_STUBGEN: "1",
    PYTHONDONTWRITEBYTECODE: "1",
    PYTHONHASHSEED: "0",
    PYTHONIOENCODING: "utf-8:backslashreplace",
  };
  const options = { cwd, detached: !isWindows, windowsHide: true, env };
  if (!isWindows || !/\.(bat|cmd)$/i.test(python))
    return spawn(python, ["-B", "-u", probe], options);
  // Only the shell runs a batch file. It expands a variable once, so nothing in a path is syntax.
  const shell = join(process.env.SystemRoot ?? "C:\\Windows", "System32", "cmd.exe");
  return spawn(shell, ['/d /s /c ""%STUBWRIGHT_SHIM%" -B -u "%STUBWRIGHT_PROBE%""'], {
    ...options,
    // A shim runs a bare `python` too, which must not be one in the project's folder.
    env: {
      ...env,
      NoDefaultCurrentDirectoryInExePath: "1",
      STUBWRIGHT_SHIM: python,
      STUBWRIGHT_PROBE: probe,
    },
    windowsVerbatimArguments: true,
  });
}

interface Request {
  marker: string;
  outcome?: Outcome;
  settle(outcome: Outcome): void;
}

const isWindows = process.platform === "win32";

/** The exit code of a worker that has answered, as in `warden.py`. */
const ANSWERED = 113;
/** Starts the line that names the interpreter's process, as in `warden.py`. */
const PROCESS_ID = "<process>";
const OUTPUT_KEPT = 16_000;
/** A process that the module started can hold the pipes open, so they are not waited for longer. */
const DRAIN_MILLISECONDS = 500;
/** How long the probe's warden has to end the processes, before their group is ended for it. */
const WARDEN_MILLISECONDS = 5000;
/** The most that `setTimeout` takes, with room to spare. */
const LONGEST_SECONDS = 2_000_000;
