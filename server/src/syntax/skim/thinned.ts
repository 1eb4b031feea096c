import type { Span } from "../../model/lines";
import { END, NODE_SIZE, type PackedTree, START } from "../packed-tree";

/** A stretch of a line that the parser is not given, and what it gets in its place. */
export interface Cut extends Span {
  standIn: string;
}

/** A shorter text made of pieces of a source, which can give each offset its place in the source. */
export class Thinned {
  text = "";
  /** For each piece in turn: its start in `text`, its start in the source, and its length. */
  private readonly pieces: number[] = [];

  constructor(readonly source: string) {}

  /** Copies a stretch of the source, but for the cuts in it. */
  copy(start: number, end: number, cuts: readonly Cut[] = NO_CUTS): void {
    let from = start;
    for (const cut of cuts) {
      this.put(this.source.slice(from, cut.start), from);
      this.put(cut.standIn, cut.start);
      from = cut.end;
    }
    this.put(this.source.slice(from, end), from);
  }

  /** An empty dict that stands for a whole stretch of the source, and reads none of it. */
  standIn(start: number, end: number): void {
    this.put("{", start);
    this.put("}", end - 1);
  }

  /** Text in place of what the source has at `start`. */
  put(piece: string, start: number): void {
    if (piece === "") return;
    this.pieces.push(this.text.length, start, piece.length);
    this.text += piece;
  }

  /** White space, which has no place in the source. */
  space(text: string): void {
    this.text += text;
  }

  /** Gives every node of a tree that was parsed from `text` its offsets in the source. */
  restore(tree: PackedTree): void {
    const places = this.places();
    for (let node = 0; node < tree.length; node += NODE_SIZE) {
      let first = tree[node + START] as number;
      let last = Math.max((tree[node + END] as number) - 1, 0);
      while (first < last && places[first] === -1) first += 1;
      while (last > first && places[last] === -1) last -= 1;
      tree[node + START] = places[first] ?? -1;
      tree[node + END] = (places[last] ?? -1) + 1;
    }
  }

  /** The offset in the source of each character of `text`, or -1. */
  private places(): Int32Array {
    const { pieces } = this;
    const places = new Int32Array(this.text.length).fill(-1);
    for (let piece = 0; piece < pieces.length; piece += 3) {
      const at = pieces[piece] as number;
      const start = pieces[piece + 1] as number;
      for (let step = (pieces[piece + 2] as number) - 1; step >= 0; step--)
        places[at + step] = start + step;
    }
    return places;
  }
}

const NO_CUTS: readonly Cut[] = [];
