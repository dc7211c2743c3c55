// Numbers as the page writes them.

import type { ProgramFacts } from "../engine/types.ts";

/** "1:07.7". */
export function clockTime(seconds: number): string {
  const tenths = Math.round(seconds * 10);
  return `${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, "0")}`;
}

const GROUPED = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });

/** "12,345". */
export function grouped(count: number): string {
  return GROUPED.format(count);
}

/** "1,511 NOPs". */
export function inUnits(cycles: number, { unit, unit_cycles }: ProgramFacts): string {
  return `${grouped(cycles / unit_cycles)} ${unit}`;
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}
