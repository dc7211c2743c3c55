// The songs that the page offers when it has been given none.

import { embedded } from "../engine/embedded.ts";
import type { Options } from "../engine/types.ts";
import type { Offered } from "./gather.ts";

export interface Demo {
  /** What opens it, after the `#` of the page's address. */
  readonly anchor: string;
  readonly title: string;
  readonly blurb: string;
  /** What the paths of its files begin with. */
  readonly prefixes: readonly string[];
  readonly limits: Options;
}

export const DEMOS: readonly Demo[] = [
  {
    anchor: "demo",
    title: "Lantern",
    blurb: "An AKG export on an Amstrad CPC, with sound effects to fire.",
    prefixes: ["lantern-akg", "lantern-score", "lantern-effects"],
    limits: {},
  },
  {
    anchor: "demo-compare",
    title: "Lantern, twice",
    blurb: "Its AKG and its AKL side by side. Switch between them as they play.",
    prefixes: ["lantern-akg", "lantern-akl", "lantern-score"],
    limits: { budget: ["25lines"] },
  },
  {
    anchor: "demo-atari",
    title: "Ember",
    blurb: "A POKEY VQ Tracker song, mixed from samples on an Atari XL.",
    prefixes: ["ember-vq/"],
    limits: { "max-missed": ["0"] },
  },
];

export function filesOf({ prefixes }: Demo): Offered[] {
  return Object.entries(embedded.examples)
    .filter(([path]) => prefixes.some((prefix) => path.startsWith(prefix)))
    .map(([path, text]) => [path, new File([text], path)]);
}
