import type { Command } from "commander";

export function define(command: Command): void {
  command.action(() => command.error("merge is not built yet.", { exitCode: 2 }));
}
