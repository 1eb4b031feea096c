import { distance } from "fastest-levenshtein";

/** The candidate that `name` is most likely a slip for. */
export function closest(name: string, candidates: Iterable<string>): string | undefined {
  const lower = name.toLowerCase();
  const letters = (word: string): string => [...word].sort().join("");
  let best: string | undefined;
  let least = name.length < 3 ? 0.5 : name.length < 6 ? 1.5 : 2.5;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) > 2) continue;
    const other = candidate.toLowerCase();
    let cost = distance(lower, other);
    if (cost === 2 && letters(lower) === letters(other)) cost = 1;
    if (candidate[0] !== name[0]) cost += 0.25;
    if (cost < least) [best, least] = [candidate, cost];
  }
  return best;
}
