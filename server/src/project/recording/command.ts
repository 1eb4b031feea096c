import { spawn } from "node:child_process";
import { constants } from "node:os";
import { isatty } from "node:tty";
import { Failure } from "../../model/finding";
import { describeSystemError } from "../io/files";

/** Runs a command in our terminal, and gives its exit code as a shell would. Throws a `Failure` when it cannot be started. */
export async function runCommand(
  [program = "", ...args]: readonly string[],
  variables: Record<string, string>,
): Promise<number> {
  const env = { ...process.env, ...variables };
  const child = spawn(program, args, { stdio: "inherit", env });
  // We outlive the command, to keep what it saw. A terminal sends it Ctrl-C itself.
  const passOn = (signal: NodeJS.Signals): void => {
    if (signal !== "SIGINT" || ![0, 1, 2].some(isatty)) child.kill(signal);
  };
  for (const signal of ENDINGS) process.on(signal, passOn);
  try {
    return await new Promise((resolve, reject) => {
      child.on("exit", (code, signal) =>
        resolve(code ?? 128 + (signal ? constants.signals[signal] : 0)),
      );
      child.on("error", (error) => {
        const message = `this command cannot be started: ${describeSystemError(error)}.`;
        if (child.pid === undefined) reject(new Failure("no-command", message, program));
      });
    });
  } finally {
    for (const signal of ENDINGS) process.off(signal, passOn);
  }
}

const ENDINGS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
