// Taking files in, and choosing the song and its companions among them.

import { batch, signal } from "@preact/signals";
import { pause } from "../audio/player.ts";
import { lanes } from "../engine/lane.ts";
import type { Problem, Role, SongRequest, SortedFile } from "../engine/types.ts";
import { type Demo, filesOf } from "../files/demos.ts";
import { gather, type Offered } from "../files/gather.ts";
import { fileName } from "../files/paths.ts";
import { linesOf } from "../files/text.ts";
import { setSongs } from "./choosing.ts";
import { savedFile } from "./saving.ts";
import {
  commonOptions,
  fileProblems,
  files,
  filterOptions,
  isStale,
  opened,
  side,
  songs,
  sortedFiles,
} from "./store.ts";

const MAX_STRAYS_TOLD = 5;

/** How many files have been read so far, while that goes on. Setting it to null cancels the reading. */
export const filesRead = signal<number | null>(null);

/** A demo's files make way for the user's own. */
let hasDemo = false;
/** Drops are taken one after another. */
let lastDrop: Promise<void> = Promise.resolve();

export function isSong({ role }: SortedFile): boolean {
  return role === "song" || role === "reference";
}

async function withCompanions(request: SongRequest, among: readonly SortedFile[]): Promise<SongRequest> {
  const label = `Finding what goes with ${request.song}`;
  const found = (await lanes.opening.run(label, files.value, "addCompanions", request, among)).value;
  const warnings = (found?.unused ?? []).map(([path, field]): Problem => {
    const text = `${path} has not been used, so the costs are without it. To use it, choose it in its field`;
    return { severity: "warning", code: "", text, field };
  });
  const isNew = ({ text }: Problem): boolean => fileProblems.value.every((told) => told.text !== text);
  fileProblems.value = [...fileProblems.value, ...warnings.filter(isNew)];
  return found?.request ?? request;
}

/** For a song that is open. A file that the page has not had before takes the place of any in its role's field. */
async function withLaterCompanions(
  request: SongRequest,
  fresh: readonly SortedFile[],
  replaced: ReadonlySet<string>,
): Promise<SongRequest> {
  const isDisplaced = (field: string): boolean => fresh.some(({ path, role }) => role === field && !replaced.has(path));
  const kept = filterOptions(request.options, (field) => field === "song" || !isDisplaced(field));
  const { options } = await withCompanions({ ...request, options: kept }, fresh);
  return { ...request, options: { ...request.options, ...options } };
}

/** The songs to open among new files. Two that are in no folder are compared. */
function songsAmong(fresh: readonly SortedFile[]): string[] {
  const areLoose = fresh.every(({ path }) => !path.includes("/"));
  const withRole = (role: Role): string[] => fresh.filter((file) => file.role === role).map(({ path }) => path);
  const [exports, references] = [withRole("song"), withRole("reference")];
  if (areLoose && exports.length + references.length === 2) return [...references, ...exports];
  return [...exports, ...references].slice(0, 1);
}

/** With no song to be had, the file whose error is likeliest to help. */
function bestTry(fresh: readonly SortedFile[]): string[] {
  const first = (role: Role): SortedFile | undefined => fresh.find((file) => file.role === role);
  const file = first("faulty") ?? first("effects") ?? first("other") ?? fresh[0];
  return file ? [file.path] : [];
}

function unused(path: string): Problem {
  const text = `${path} has not been used. If it is a player or goes with one, choose it in its field`;
  return { severity: "warning", code: "", text, field: "player" };
}

/** The files that came one by one with a song, have no role, and are named in none of the others. */
function strays(fresh: readonly SortedFile[]): string[] {
  const loose = fresh.filter(({ path }) => !path.includes("/"));
  // A VQ export's files belong together by their names alone.
  if (loose.some(({ path }) => path.toUpperCase() === "SONG_DATA.ASM")) return [];
  const textOf = (path: string): string => linesOf(files.value.get(path) ?? new Uint8Array(), false)?.join() ?? "";
  const texts = loose.map(({ path }) => ({ path, text: textOf(path).toLowerCase() }));
  const isNamed = (name: string): boolean =>
    texts.some(({ path, text }) => path !== name && text.includes(name.toLowerCase()));
  return loose
    .filter(({ path, role }) => (role === "faulty" || role === "other") && !isNamed(path))
    .map(({ path }) => path);
}

/** Says why a file that has joined the others is no song. It may still be a player, or data for one. */
async function tellOfStranger(path: string): Promise<void> {
  const { problems } = await lanes.opening.run(`Opening ${path}`, files.value, "describe", { song: path, options: {} });
  fileProblems.value = [...fileProblems.value, ...problems, unused(path)];
}

/** Whether new files that hold no song are meant for the songs that are open. */
function areCompanions(fresh: readonly SortedFile[]): boolean {
  const complaints = opened.value.flatMap(({ problems }) => problems.map(({ text }) => text.toLowerCase()));
  const isMissed = (path: string): boolean => complaints.some((text) => text.includes(fileName(path).toLowerCase()));
  return fresh.some(({ path, role }) => (role !== "faulty" && role !== "other") || isMissed(path));
}

async function openAmong(fresh: readonly SortedFile[], replaced: ReadonlySet<string>): Promise<void> {
  const isOpen = (path: string): boolean => songs.value.some(({ song }) => song === path);
  const found = songsAmong(fresh);
  const paths = found.length > 0 ? found : bestTry(fresh);
  // A new export takes the old one's place. A player, a bank or a missing include joins the songs that are open.
  const isForOpenSongs =
    found.length > 0 ? found.every(isOpen) : songs.value.length > 0 && (replaced.size > 0 || areCompanions(fresh));
  const isStranger = found.length === 0 && !isForOpenSongs && opened.value.some((song) => song.description?.program);
  if (isStranger && paths[0]) await tellOfStranger(paths[0]);
  if (found.length > 0)
    fileProblems.value = [...fileProblems.value, ...strays(fresh).slice(0, MAX_STRAYS_TOLD).map(unused)];
  const keepsSongs = isForOpenSongs || isStranger;
  const requests = keepsSongs ? songs.value : paths.map((song) => ({ song, options: {} }));
  const completed: SongRequest[] = [];
  for (const request of requests) {
    const completing = keepsSongs
      ? withLaterCompanions(request, fresh, replaced)
      : withCompanions(request, sortedFiles.value);
    completed.push(await completing);
  }
  await setSongs(completed, keepsSongs ? "in place" : "beginning", keepsSongs ? side.value : 0);
}

async function take(offered: AsyncIterable<Offered> | Iterable<Offered>): Promise<void> {
  filesRead.value = 0;
  const gathered = await gather(offered, files.value, (count) => {
    if (filesRead.value !== null) filesRead.value = count;
    return filesRead.value !== null;
  });
  filesRead.value = null;
  if (!gathered) return;
  const nothing = { severity: "error", code: "empty-file", text: "there is no file in that to open" } as const;
  fileProblems.value = gathered.files.size + gathered.problems.length > 0 ? gathered.problems : [nothing];
  if (gathered.files.size === 0) return;
  const all = new Map([...files.value, ...gathered.files].sort(([one], [other]) => (one < other ? -1 : 1)));
  const sorted = await lanes.opening.run("Looking for songs", all, "sort");
  if (sorted.isCancelled) return;
  const replaced = new Set(Array.from(gathered.files.keys()).filter((path) => files.value.has(path)));
  batch(() => {
    files.value = all;
    sortedFiles.value = sorted.value ?? Array.from(all.keys(), (path) => ({ path, role: "other" }));
    fileProblems.value = [...gathered.problems, ...sorted.problems];
    isStale.value = true;
    savedFile.value = null;
  });
  const fresh = sortedFiles.value.filter(({ path }) => gathered.files.has(path));
  await openAmong(fresh, replaced);
}

function inTurn(action: () => Promise<void>): void {
  lastDrop = lastDrop.then(action, action);
}

function forgetFiles(): Promise<void> {
  pause();
  for (const lane of Object.values(lanes)) lane.stop();
  hasDemo = false;
  batch(() => {
    files.value = new Map();
    [sortedFiles.value, fileProblems.value, opened.value] = [[], [], []];
    [commonOptions.value, savedFile.value] = [{}, null];
  });
  return setSongs([], "beginning");
}

function forgetAnchor(): void {
  if (location.hash) history.replaceState(null, "", location.href.split("#")[0]);
}

export function addFiles(offered: AsyncIterable<Offered> | Iterable<Offered>): void {
  forgetAnchor();
  inTurn(async () => {
    if (hasDemo) await forgetFiles();
    await take(offered);
  });
}

export function openDemo(demo: Demo): void {
  inTurn(async () => {
    await forgetFiles();
    [hasDemo, commonOptions.value] = [true, demo.limits];
    await take(filesOf(demo));
  });
}

export function startOver(): void {
  forgetAnchor();
  filesRead.value = null;
  lanes.opening.cancel();
  inTurn(forgetFiles);
}

/** Puts a file in the place of a song or, with null, ends the comparison. */
export function chooseSong(index: number, path: string | null): void {
  inTurn(async () => {
    const chosen = path === null ? [] : [await withCompanions({ song: path, options: {} }, sortedFiles.value)];
    await setSongs(songs.value.toSpliced(index, 1, ...chosen), index === 0 ? "beginning" : "in place");
  });
}
