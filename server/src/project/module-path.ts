/** A module's place in the import system. */
export interface ModulePath {
  name: string;
  isPackage: boolean;
  /** The folder that must be on `sys.path` for the name to work. */
  root: string;
}
