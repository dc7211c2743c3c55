// The work that may take long. It is cancelled by ending the worker.

import { type Measurement, unzip, type Workspace } from "../../generated/engine.js";
import { Allowance, type Gathered } from "../files/allowance.ts";
import type {
  Accompanied,
  Comparison,
  Description,
  ExplainedFrame,
  Options,
  Problem,
  SongRequest,
  SortedFile,
  Summary,
} from "./types.ts";
import { memory, problemsOf, type Start, startWorkspace } from "./workspace.ts";

export type Jobs = typeof jobs;

export type Answer =
  | { readonly share: number }
  | { readonly result: unknown }
  | { readonly problems: Problem[]; readonly hasCrashed: boolean };

let workspace: Workspace;
/** Kept so that a frame can be looked into without measuring again. */
let last: { key: string; measurement: Measurement } | undefined;

const json = JSON.stringify;
const answer = (message: Answer): void => self.postMessage(message);
const progress = (share: number): void => answer({ share });

function measured(request: SongRequest): Measurement {
  const key = json(request);
  if (last?.key !== key) {
    const measurement = workspace.measure(key, progress);
    last?.measurement.free();
    last = { key, measurement };
  }
  return last.measurement;
}

const jobs = {
  unzip(name: string, archive: Uint8Array, taken: { files: number; bytes: number }): Gathered {
    const allowance = new Allowance(taken);
    const files = new Map<string, Uint8Array>();
    const isWanted = (path: string, bytes: number): boolean => allowance.admits(path, bytes);
    unzip(name, archive, isWanted, (path: string, bytes: Uint8Array) => files.set(path, bytes));
    return { files, problems: allowance.problems() };
  },
  sort: (): SortedFile[] => JSON.parse(workspace.sort(progress)),
  addCompanions: (request: SongRequest, files: readonly SortedFile[]): Accompanied =>
    JSON.parse(workspace.add_companions(json(request), json(files))),
  matchOptions: (a: SongRequest, b: SongRequest): Options[] => JSON.parse(workspace.match_options(json(a), json(b))),
  describe: (request: SongRequest): Description => JSON.parse(workspace.describe(json(request))),
  measure: (request: SongRequest): Summary => JSON.parse(measured(request).summary()),
  explainFrame: (request: SongRequest, frame: number): ExplainedFrame =>
    JSON.parse(measured(request).explain_frame(frame)),
  compare: (a: SongRequest, b: SongRequest): Comparison => JSON.parse(workspace.compare(json(a), json(b))),
  save(request: SongRequest, kind: string): { name: string; blob: Blob; problems: Problem[] } {
    const file = workspace.save(json(request), kind, progress);
    const [name, problems] = [file.name, JSON.parse(file.problems)];
    const [address, length] = [file.address(), file.length()];
    const blob = new Blob([new Uint8Array(memory.buffer, address, length)], { type: "application/octet-stream" });
    file.free();
    return { name, problems, blob };
  },
};

self.onmessage = ({ data }: MessageEvent<Start | { job: keyof Jobs; args: unknown[] }>): void => {
  if ("compiled" in data) {
    workspace = startWorkspace(data);
    return;
  }
  try {
    answer({ result: Reflect.apply(jobs[data.job], undefined, data.args) });
  } catch (thrown) {
    answer(problemsOf(thrown));
  }
};
