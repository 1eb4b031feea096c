import type { Connection, InitializeParams } from "vscode-languageserver/node";
import { asTable } from "../model/collections";
import { optionEntries, settingOf } from "../project/config/options";
import type { FolderSettings } from "../project/live/workspace";
import {
  type Environment,
  GENERATE_ON_SAVE,
  type InitializationOptions,
  SECTION,
  type Settings,
} from "./protocol";
import type { Uris } from "./uris";

interface PreferencesHost {
  connection: Connection;
  client: InitializeParams;
  options: InitializationOptions;
  uris: Uris;
  workspace: { folders: readonly string[] };
  complain(message: string): void;
}

/** What the editor says: its settings by folder, its interpreters, and whether it trusts the workspace. */
export class Preferences {
  isTrusted = false;
  /** Whether the client has ever spoken of trust, and so has a way for its user to grant it. */
  grantsTrust = false;
  /** Resolves when no question about the settings is open, so that no save meets old ones. */
  ready: Promise<void> = Promise.resolve();
  private general: Settings;
  private byFolder = new Map<string, Settings | undefined>();
  private interpreters = new Map<string | undefined, string>();

  constructor(private readonly session: PreferencesHost) {
    this.general = asTable(session.options.settings) ?? {};
    this.setEnvironment(session.options);
  }

  of(folder: string): FolderSettings {
    const settings = this.byFolder.get(folder) ?? this.general;
    const values: Record<string, unknown> = { python: this.interpreters.get(folder) };
    for (const [key] of optionEntries) {
      const value = settings[settingOf(key)] ?? "";
      // Lua has one empty table, which may arrive as a list where a map is meant.
      const isEmpty = typeof value === "object" && Object.keys(value).length === 0;
      if (value !== "" && !isEmpty) values[key] = value;
    }
    const written = settings.generateOnSave || "tracked";
    if (GENERATE_ON_SAVE.includes(written)) return { values, mode: written };
    const choices = GENERATE_ON_SAVE.join(", ");
    this.session.complain(
      `\`generateOnSave\` must be one of ${choices}, not ${JSON.stringify(written)}.`,
    );
    return { values, mode: "never" };
  }

  /** Says whether anything is different now. */
  setEnvironment({ isTrusted, interpreters }: Environment): boolean {
    const state = (): string => JSON.stringify([this.isTrusted, [...this.interpreters]]);
    const before = state();
    if (isTrusted !== undefined) {
      this.isTrusted = isTrusted === true;
      this.grantsTrust = true;
    }
    if (interpreters) {
      const entries = Object.entries(interpreters);
      this.interpreters = new Map(
        entries.map(([uri, python]) => [this.session.uris.pathOf(uri), python]),
      );
    }
    return state() !== before;
  }

  /** Takes the settings that were sent, asks for the rest, and then says whether a project's differ. */
  update(sent: unknown, then: (isReconfigured: boolean) => void): void {
    const { connection, client, workspace, uris } = this.session;
    const state = (): string =>
      JSON.stringify(
        workspace.folders.map((each) => this.of(each).values).concat(this.of("").values),
      );
    this.ready = this.ready.then(async () => {
      const before = state();
      this.general = asTable(asTable(sent)?.[SECTION]) ?? this.general;
      if (client.capabilities.workspace?.configuration) {
        const { folders } = workspace;
        const scopes = [undefined, ...folders.map((folder) => uris.uriOf(folder))];
        const [general, ...rest]: unknown[] = await connection.workspace
          .getConfiguration(scopes.map((scopeUri) => ({ scopeUri, section: SECTION })))
          .then(
            (answers) => (Array.isArray(answers) ? answers : []),
            () => [],
          );
        this.general = asTable(general) ?? this.general;
        this.byFolder = new Map(folders.map((folder, index) => [folder, asTable(rest[index])]));
      }
      then(state() !== before);
    });
  }
}
