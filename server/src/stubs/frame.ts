import { lineEndOf, type Span } from "../model/lines";
import { lineEnd } from "../syntax/tokens";
import { findHeader, type Header, headerLine } from "./header";
import { skipLineEnd, withLineEnds } from "./line-ends";
import { logicalLines } from "./logical-lines";

/** Which parts of a stub's file may be regenerated. All other text is the user's. */
export interface Frame {
  text: string;
  header?: Header;
  /** What follows the header, or else what stands between each pair of stubpy's markers. */
  regions: Span[];
  hasMarkers: boolean;
  /** A marker that leaves unclear whose text is whose. */
  strayMarker?: number;
}

const MARKER = /#[ \t]*stubpy[ \t:]*auto[- ]?generated[ \t]*(begin|end)[ \t]*$/im;

export function frameOf(text: string): Frame {
  const header = findHeader(text);
  const frame: Frame = { text, header, regions: [], hasMarkers: false };
  if (MARKER.test(text)) findRegions(frame);
  if (frame.hasMarkers) return frame;
  // Comments above the header, such as a licence, are the user's. Code there is an edit.
  const isOnTop =
    header && logicalLines(text.slice(0, header.start)).every((line) => !line.code[0]);
  return { ...frame, regions: [{ start: isOnTop ? header.start : 0, end: text.length }] };
}

/** The text of the regions, with `\n` line ends. It keeps the number of every line of the file. */
export function bodyOf(frame: Frame): string {
  const { text, header, regions } = frame;
  let body = "";
  let at = 0;
  for (const { start, end } of regions) {
    body += blank(text.slice(at, start));
    if (header && header.start >= start && header.end <= end) {
      body += `${text.slice(start, header.start)}${lineEndOf(text)}${text.slice(header.end, end)}`;
    } else body += text.slice(start, end);
    at = end;
  }
  return withLineEnds(body, "\n");
}

export function outsideOf({ text, regions }: Frame): string {
  const parts = regions.map(({ start }, at) => text.slice(regions[at - 1]?.end ?? 0, start));
  return withLineEnds(parts.join("") + text.slice(regions.at(-1)?.end), "\n");
}

/** The file with a new body in its first region. Other regions are left empty. */
export function withBody(frame: Frame, body: string, checksum: string): string {
  const { header, regions } = frame;
  const isAbove = header && header.end <= (regions[0]?.start ?? 0);
  const text = isAbove ? withChecksum(frame, checksum) : frame.text;
  const shift = text.length - frame.text.length;
  const inner = withLineEnds(
    isAbove ? body : `${headerLine(checksum, header?.remark)}\n${body}`,
    lineEndOf(text),
  );
  let result = "";
  let at = 0;
  for (const { start, end } of regions) {
    result += text.slice(at, start + shift) + (start === regions[0]?.start ? inner : "");
    at = end + shift;
  }
  return result + text.slice(at);
}

/** The file with only its header renewed. */
export function withChecksum({ text, header }: Frame, checksum: string): string {
  if (!header) return text;
  return (
    text.slice(0, header.start) +
    headerLine(checksum, header.remark) +
    text.slice(lineEnd(text, header.start))
  );
}

function findRegions(frame: Frame): void {
  const { text } = frame;
  let begin: Span | undefined;
  let lastEnd: number | undefined;
  for (const { code, comments, indent, start, end } of logicalLines(text)) {
    const marker = code[0] ? undefined : MARKER.exec(comments[0]?.text ?? "");
    // Indented code after a marker would continue whatever class happened to come before it.
    if (code[0] && indent) frame.strayMarker ??= lastEnd;
    if (code[0]) lastEnd = undefined;
    if (marker?.index !== 0) continue;
    frame.hasMarkers = true;
    const isBegin = marker[1]?.toLowerCase() === "begin";
    if (indent || isBegin === (begin !== undefined)) frame.strayMarker ??= start;
    if (begin) frame.regions.push({ start: skipLineEnd(text, begin.end), end: start });
    begin = isBegin ? { start, end } : undefined;
    lastEnd = start;
  }
  frame.strayMarker ??= begin?.start;
}

const blank = (text: string): string => text.replace(/[^\r\n]+/g, " ");
