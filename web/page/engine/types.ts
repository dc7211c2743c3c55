// The JSON that crosses to and from the Rust in `web/src`. Of a report, only the keys that the page reads.

/** The values of each field that is set, as they would follow its flag. */
export type Options = Readonly<Record<string, readonly string[]>>;

export interface SongRequest {
  readonly song: string;
  readonly options: Options;
}

export type Group =
  "song" | "length" | "player" | "effects" | "drums" | "atari" | "routine" | "limits" | "sound" | "wav" | "comparison";

export interface Field {
  readonly name: string;
  readonly group: Group;
  readonly input: "text" | "switch" | "menu" | "file";
  readonly choices: readonly (readonly [word: string, label: string])[];
  readonly label: string;
  /** What it means to leave it empty, or what to write in it. */
  readonly blank: string;
  readonly repeats: boolean;
}

export interface Problem {
  readonly severity: "error" | "warning" | "note";
  readonly code: string;
  readonly text: string;
  readonly file?: string;
  readonly line?: number;
  readonly frame?: number;
  /** The field to give, change or leave out. */
  readonly field?: string | null;
}

export type Role =
  | "song"
  | "reference"
  | "player"
  | "player-config"
  | "effects"
  | "triggers"
  | "samples"
  | "event-file"
  | "faulty"
  | "other";

export interface SortedFile {
  readonly path: string;
  readonly role: Role;
}

export interface Accompanied {
  readonly request: SongRequest;
  /** The files that only the user can choose. */
  readonly unused: readonly (readonly [path: string, field: string])[];
}

export interface SaveKind {
  readonly name: string;
  readonly label: string;
  readonly is_sound: boolean;
}

export interface ProgramFacts {
  readonly description: string;
  readonly machine: string;
  readonly is_atari: boolean;
  /** The unit in which the machine's programmers count time. */
  readonly unit: string;
  readonly unit_cycles: number;
  readonly line_cycles: number;
  readonly saves: readonly SaveKind[];
}

export interface Description {
  readonly format: string;
  readonly title: string | null;
  readonly is_module: boolean;
  readonly subsongs: number;
  readonly subsong: number;
  readonly info: {
    readonly subsongs: readonly { readonly frames: number; readonly seconds: number }[];
    readonly songs?: readonly { readonly format: string; readonly bytes: number }[];
  } | null;
  readonly info_text: string | null;
  /** Null if it cannot be run, as its problems then say. */
  readonly program: ProgramFacts | null;
  readonly problems: readonly Problem[];
}

export interface Column {
  readonly start_seconds: number;
  readonly end_seconds: number;
  readonly min_cycles: number;
  readonly max_cycles: number;
  readonly worst_frame: number;
  readonly worst_site: string;
  readonly missed_ticks: number;
  readonly seconds_behind: number;
}

export interface HotSpot {
  readonly label: string | null;
  readonly address: number;
  readonly cycles: number;
}

export interface Statistics {
  readonly mean: number;
  readonly p99: number;
  readonly max: number;
}

export interface Profile {
  readonly cycles_per_frame: number;
  readonly cost: Statistics;
  readonly worst_frame: number;
  readonly worst_frames: readonly { readonly frame: number; readonly cycles: number }[];
  readonly player_bytes: number;
  readonly song_bytes: number | null;
  readonly cautions: readonly string[];
  readonly budget?: { readonly cycles: number };
  readonly video_frame_cost?: Statistics;
  /** An Atari's calls, with the cycles of DMA. */
  readonly screen?: { readonly span: Statistics };
  readonly effects?: { readonly bound: number };
  readonly irq?: { readonly ticks: number; readonly missed: number };
  readonly rows?: { readonly most_seconds_behind: number | null } | null;
  readonly verdict?: string;
}

export interface Costs {
  readonly report: Profile;
  readonly text: string;
  readonly checks: readonly { readonly standing: string; readonly text: string }[];
  readonly remarks: readonly string[];
  readonly columns: readonly Column[];
}

export interface Summary {
  readonly costs: Costs | null;
  readonly why_no_costs: string | null;
  readonly problems: readonly Problem[];
}

export interface ExplainedFrame {
  readonly report: {
    readonly frame: number;
    readonly seconds: number;
    readonly site: string;
    readonly cycles: number;
    readonly breakdown: {
      readonly channels: readonly {
        readonly channel: number;
        readonly cell: string;
        readonly cell_cycles: number;
        readonly instrument_cycles: number;
      }[];
    } | null;
    readonly parts: readonly { readonly name: string; readonly cycles: number }[];
    readonly advice: readonly string[];
    readonly hot_spots: readonly HotSpot[];
  };
  readonly listing: string;
  readonly lines_left_out: number;
}

export interface Command {
  readonly shell: string;
  readonly makefile: string;
}

export interface DifferentRange {
  readonly channel: number;
  readonly start_seconds: number;
  readonly end_seconds: number;
  readonly differences: readonly {
    readonly kind: string;
    readonly largest: { readonly text: string };
  }[];
}

export interface Comparison {
  readonly report: {
    readonly same: boolean;
    readonly notes: readonly string[];
    readonly range_count: number;
    readonly ranges: readonly DifferentRange[];
    readonly most_audible: readonly DifferentRange[];
  };
  readonly text: string;
  readonly problems: readonly Problem[];
  /** Null if `diff` has no flags for the way in which the songs' options differ. */
  readonly command: Command | null;
}

export interface ChannelView {
  /** As `--mute` takes it. */
  readonly name: string;
  readonly note: string | null;
  readonly timbre: string;
  readonly level: number;
  /** Those of its scope. */
  readonly columns: number;
}

export interface BlockView {
  readonly shown_sample: number;
  readonly frame: number | null;
  readonly place: string | null;
  readonly cycles: number | null;
  readonly channels: readonly ChannelView[];
}

export type Files = ReadonlyMap<string, Uint8Array>;
