import type { Memento } from "vscode";
import type { Messages } from "./messages";
import type { Previews } from "./previews";
import type { Reviews } from "./reviews";
import type { Server } from "./server";
import type { StatusItem } from "./status-item";
import type { StubsView } from "./stubs-view";

/** The parts of the running extension. Every command is given them. */
export interface Context {
  server: Server;
  messages: Messages;
  previews: Previews;
  reviews: Reviews;
  status: StatusItem;
  stubs: StubsView;
  /** What the user answered last time in this workspace. */
  memory: Memento;
}
