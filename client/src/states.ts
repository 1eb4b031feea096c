import type { FileState, FileStatus } from "../../server/src/lsp/protocol";

export interface Action {
  title: string;
  command: string;
}

export interface Look {
  /** A codicon's name. */
  icon: string;
  /** The stub is not what its source says, and someone should look. */
  needsAttention?: boolean;
  /** A click on the status item does the first. */
  actions: [Action, ...Action[]];
}

const action = (title: string, name: string): Action => ({ title, command: `stubwright.${name}` });

const preview = action("Preview", "preview");
const diff = action("Show Diff", "diff");
const switchFile = action("Switch Between Source and Stub", "switch");
const showProblems = action("Show Problems", "showProblems");
const showLog = action("Show Log", "showLog");

type Standing = FileState | "drifted";

/** A stub that keeps what is no longer true is not called current. */
export const standingOf = ({ state, hasDrifted }: FileStatus): Standing =>
  hasDrifted ? "drifted" : state;

/** How the status item and the Stubs view show each state. */
export const LOOKS: Record<Standing, Look> = {
  current: { icon: "check", actions: [switchFile, preview] },
  drifted: { icon: "warning", needsAttention: true, actions: [showProblems, switchFile] },
  stale: {
    icon: "history",
    needsAttention: true,
    actions: [diff, action("Generate", "generate")],
  },
  edited: {
    icon: "edit",
    needsAttention: true,
    actions: [diff, action("Keep My Edits", "keepEdits")],
  },
  "hand-written": {
    icon: "person",
    actions: [
      switchFile,
      action("Update from Source", "update"),
      action("Merge Docstrings", "mergeDocstrings"),
      diff,
    ],
  },
  untracked: { icon: "circle-large", actions: [action("Start Tracking", "generate"), preview] },
  missing: { icon: "add", actions: [action("Generate", "generate"), preview] },
  ignored: { icon: "circle-slash", actions: [showLog] },
  bundle: { icon: "package", actions: [action("Bundle Again", "bundle")] },
  sourceless: { icon: "question", needsAttention: true, actions: [showProblems, showLog] },
  blocked: {
    icon: "error",
    needsAttention: true,
    actions: [showProblems, showLog],
  },
};
