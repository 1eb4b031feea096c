import { type Command, Option } from "commander";

export function define(command: Command): void {
  command
    .option("--stdio", "Speak on standard input and output, which is the only transport.")
    .option("--trusted", "Trust the workspace: its modules may be imported, which runs their code.")
    .addOption(new Option("--clientProcessId <id>").hideHelp())
    .action(async ({ trusted }: { trusted?: boolean }) => {
      const { createConnection } = await import("vscode-languageserver/node");
      const { serve } = await import("../lsp/server");
      serve(createConnection(process.stdin, process.stdout), { isTrusted: trusted });
    });
}
