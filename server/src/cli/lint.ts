import type { Command } from "commander";

export function define(command: Command): void {
  command.action(() => command.error("lint is not built yet.", { exitCode: 2 }));
}
