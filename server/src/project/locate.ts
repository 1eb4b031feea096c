import { Failure } from "../model/finding";
import type { Context } from "./context";

/** Where an import name leads. */
export interface Located {
  /** A source, a binary or a package's folders. Empty when only importing can reach the module. */
  paths: string[];
}

/** Finds a module without importing it. Throws a `Failure` when there is none. */
export async function locate(name: string, _context: Context): Promise<Located> {
  throw new Failure("module-not-found", "modules cannot be found by name yet.", name);
}
