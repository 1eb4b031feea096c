import type { Uri } from "vscode";
import { type FileStatus, Status } from "../../../server/src/lsp/protocol";
import { nameOf } from "../files";
import type { Server } from "../server";

/** Throws for a file that Stubwright does not read. */
export async function requireStatus(server: Server, file: Uri): Promise<FileStatus> {
  const status = await server.request(Status, { uri: file.toString() });
  if (!status) throw new Error(`${nameOf(file)} is neither a stub nor a source that has one.`);
  return status;
}
