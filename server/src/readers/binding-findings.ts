import type { Finding, Place } from "../model/finding";

/** Says that a part of a binding's source is missing from its stub. */
export function unread(
  place: Place,
  cause: string,
  wayOut = "Correct it and save again.",
): Finding {
  const message = `${cause}, so the stub may lack what it declares. ${wayOut}`;
  return { rule: "unread-source", severity: "warning", message, ...place };
}

/** Says that a Rust or C type has no known Python type. It goes once `type_map` gives one. */
export function unmappedType(foreignType: string, place: Place): Finding {
  const message = `the Python type of \`${foreignType}\` cannot be told from the source, so it stays unknown. Name one in \`type_map\`.`;
  const details = { foreignType, ...place };
  return { rule: "unmapped-type", severity: "warning", message, ...details };
}
