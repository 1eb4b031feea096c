import { closeSync, openSync, readSync } from "node:fs";
import { Failure, pointRange } from "../../model/finding";
import { LIMITS } from "../../model/limits";
import type { XmlSource } from "../../readers/descriptions/xml";
import type { Context } from "../context";
import { describeSystemError, readText, statOf } from "./files";
import { noteReading } from "./tuning";

/** An XML file, read a piece at a time. The input is built again when it changes. */
export function xmlFile(file: string, context: Pick<Context, "dependOn" | "signal">): XmlSource {
  context.dependOn(file);
  return { file, chunks: readChunks(file, context.signal) };
}

const CHUNK_BYTES = 256 * 1024;

function* readChunks(file: string, signal: AbortSignal | undefined): Generator<string> {
  const stats = statOf(file);
  // `readText` words the error for a file that is missing, too large or no file at all.
  if (!stats?.isFile() || stats.size > LIMITS.descriptionBytes) {
    yield readText(file, LIMITS.descriptionBytes);
    return;
  }
  noteReading(stats.size);
  const handle = attempt(file, () => openSync(file, "r"));
  try {
    const buffer = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, stats.size + 1));
    let decode: Decode | undefined;
    for (let size = -1; size !== 0; ) {
      signal?.throwIfAborted();
      size = attempt(file, () => readSync(handle, buffer));
      const bytes = buffer.subarray(0, size);
      decode ??= decoderFor(bytes, file);
      yield decode(bytes);
    }
  } finally {
    closeSync(handle);
  }
}

function attempt<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new Failure("unreadable", `cannot be read: ${describeSystemError(error)}.`, file);
  }
}

/** Takes each piece in turn, and last an empty one. */
type Decode = (bytes: Buffer) => string;

function decoderFor(start: Buffer, file: string): Decode {
  const encoding = encodingOf(start.toString("latin1", 0, 200));
  const fail = (cause: string, line: number): never => {
    throw new Failure("bad-encoding", `${cause}. Save the file as UTF-8.`, file, pointRange(line));
  };
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    fail(`the encoding \`${encoding}\` is not supported`, 0);
  }
  let linesBefore = 0;
  return (bytes) => {
    try {
      const text = decoder.decode(bytes, { stream: bytes.length > 0 });
      linesBefore += countLines(text);
      return text;
    } catch {
      const text = new TextDecoder(encoding).decode(bytes);
      // The piece may start inside a character, which is no mistake.
      const line = linesBefore + countLines(text.slice(0, Math.max(text.indexOf("\ufffd", 3), 0)));
      return fail(`this line is not valid ${encoding}`, line);
    }
  };
}

function encodingOf(start: string): string {
  if (start.startsWith("\xff\xfe")) return "UTF-16LE";
  if (start.startsWith("\xfe\xff")) return "UTF-16BE";
  return /^<\?xml[^>]*\sencoding\s*=\s*["']([\w.-]+)/.exec(start)?.[1] ?? "UTF-8";
}

function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}
