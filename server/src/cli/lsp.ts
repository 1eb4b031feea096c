import { type Command, Option } from "commander";

export function define(command: Command): void {
  command
    .option("--stdio", "Speak on standard input and output, which is the only transport.")
    .option("--trusted", "Trust the workspace: its modules may be imported, which runs their code.")
    .addOption(new Option("--clientProcessId <id>").hideHelp())
    .action(async ({ trusted }: { trusted?: boolean }) => {
      const { serveOnStandardStreams } = await import("../lsp/server");
      serveOnStandardStreams({ isTrusted: trusted });
    });
}
