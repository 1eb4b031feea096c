import { posix, win32 } from "node:path";
import { URI } from "vscode-uri";

/**
 * Converts between URIs and paths. Editors spell one file in many ways (`c%3A`, `C:`, another case
 * where the file system ignores it), and expect to hear of it again as they spelled it.
 */
export class Uris {
  private readonly spellings = new Map<string, { uri: string; path: string }>();

  constructor(private readonly platform: NodeJS.Platform = process.platform) {}

  /** Nothing for a document that is not a file, such as an untitled one. */
  pathOf(uri: string): string | undefined {
    if (!/^file:/i.test(uri)) return undefined;
    const { authority, path } = URI.parse(uri);
    const host = authority && authority !== "localhost" ? `//${authority}` : "";
    if (this.platform !== "win32") return this.canonical(posix.resolve(host + path));
    const local = path.replace(/^\/([a-z]):/i, (_, drive: string) => `${drive.toUpperCase()}:`);
    return this.canonical(win32.resolve(host + local));
  }

  uriOf(path: string): string {
    const known = this.spellings.get(this.keyOf(path));
    if (known) return known.uri;
    const slashed = this.platform === "win32" ? path.replaceAll("\\", "/") : path;
    return URI.file(slashed).toString();
  }

  /** Keeps the spelling of a workspace folder or an open document, and gives its path. */
  remember(uri: string): string | undefined {
    const path = this.pathOf(uri);
    if (path) this.spellings.set(this.keyOf(path), { uri, path });
    return path;
  }

  /** Equal for two spellings of one path. */
  keyOf(path: string): string {
    const ignoresCase = this.platform === "win32" || this.platform === "darwin";
    return ignoresCase ? path.normalize().toLowerCase() : path;
  }

  /** Folders take the spelling that was first remembered. A file's own name decides its module. */
  private canonical(path: string): string {
    const { dirname, join, basename } = this.platform === "win32" ? win32 : posix;
    const parent = dirname(path);
    if (parent === path) return path;
    const folder = this.spellings.get(this.keyOf(parent))?.path ?? this.canonical(parent);
    return join(folder, basename(path));
  }
}
