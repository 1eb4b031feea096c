import { Command, CommanderError } from "commander";
import { version } from "../../../package.json";
import { Failure } from "../model/finding";

interface Entry {
  summary: string;
  load(): Promise<{ define(command: Command): void }>;
}

/** Only the command that is run gets loaded. */
const COMMANDS: Record<string, Entry> = {
  generate: {
    summary: "Write stubs for sources and compiled modules.",
    load: () => import("./generate"),
  },
  merge: {
    summary: "Put a source's docstrings into an existing stub.",
    load: () => import("./merge"),
  },
  update: {
    summary: "Carry a new release into hand-written stubs.",
    load: () => import("./update"),
  },
  trace: {
    summary: "Record the types that a Python command meets.",
    load: () => import("./trace"),
  },
  lint: {
    summary: "Find and fix malformed signatures in sources and stubs.",
    load: () => import("./lint"),
  },
  verify: { summary: "Compare stubs with the imported modules.", load: () => import("./verify") },
  report: {
    summary: "Show how much of each stub is typed and documented.",
    load: () => import("./report"),
  },
  bundle: { summary: "Write one stub for a package's public API.", load: () => import("./bundle") },
  lsp: { summary: "Run the language server, for any editor.", load: () => import("./lsp") },
};

async function main(args: string[]): Promise<void> {
  const program = new Command("stubwright")
    .description("Keeps Python .pyi stubs true and documented.")
    .version(version)
    .showHelpAfterError("Add --help to see the options.")
    .exitOverride();
  ignoreClosedOutput();
  const wanted = args[0] === "help" ? args[1] : args[0];
  for (const [name, { summary, load }] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(summary);
    if (name === wanted) (await load()).define(command);
  }
  await program.parseAsync(args, { from: "user" });
}

/** A reader such as `head` may stop listening, which is no reason to stop writing stubs. */
function ignoreClosedOutput(): void {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
}

async function fail(error: unknown): Promise<void> {
  // Commander has already printed its own errors.
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2;
  if (error instanceof Failure) (await import("./shared")).printFindings([error.finding]);
  else if (!(error instanceof CommanderError)) console.error(error);
}

// All output is written by then. Node would go on to free memory, and to wait for its optimizer.
process.on("beforeExit", () => {
  // Another listener has something to finish, such as ending a probe. Then this comes again.
  if (process.listenerCount("beforeExit") === 1) process.exit();
});

main(process.argv.slice(2)).catch(fail);
