import { setTimeout } from "node:timers/promises";
import { beforeEach } from "vitest";

// Vitest fails a run when a worker blocks for a minute, as a cold build does, while a report is on its way.
beforeEach(() => setTimeout(5));
