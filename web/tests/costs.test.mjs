// The budget, the peaks and the comparison.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { drop, set, settle, startSetting } from "./browser.mjs";
import { example, folderOf, LANTERN, mustRun, openPage, shell, specimen, within } from "./support.mjs";

const EXAMPLES = example("");

/** The page's verdicts are the command's, in its words and in its status. */
async function assertVerdict(page, folder, status) {
  const command = await page.textContent("#check-command");
  const outcome = shell(command, folder);
  assert.equal(outcome.status, status, command);
  const verdicts = await page.locator("#verdicts p").allTextContents();
  for (const verdict of verdicts) assert(outcome.stdout.includes(verdict.slice(0, -1)), verdict);
  assert.equal((await page.locator("#verdicts .good").count()) === verdicts.length, status === 0);
  return verdicts.join();
}

test("a typed budget is exact, and counts the sound effects", async (t) => {
  const page = await openPage(t, { anchor: "#demo" });
  const json = mustRun("rastertime profile lantern-akg.asm --effects lantern-effects.asm --json", EXAMPLES);
  const { bound } = JSON.parse(json).effects;
  await set(page, { budget: `${bound}t` });
  await assertVerdict(page, EXAMPLES, 0);
  await set(page, { budget: `${bound - 1}t` });
  assert.match(await assertVerdict(page, EXAMPLES, 1), /with sound effects/);
  assert((await page.textContent(".tiles")).includes((bound / 4).toLocaleString("en")));
});

test("the budget is dragged, or moved with the keys", async (t) => {
  const page = await openPage(t, { anchor: "#demo" });
  const [handle, chart] = [
    page.getByRole("slider", { name: "Budget line" }),
    await page.locator(".picker").boundingBox(),
  ];
  await handle.hover();
  await page.mouse.down();
  await page.mouse.move(chart.x + 99, chart.y + chart.height / 2, { steps: 4 });
  assert.equal(await page.locator("#verdicts .good").count(), 0);
  await page.mouse.up();
  await settle(page);
  const nops = Number.parseInt(await page.inputValue("#field-budget"), 10);
  assert(Math.abs(nops - 1250) < 20, `${nops} is not halfway up a chart of 2,500`);
  await assertVerdict(page, EXAMPLES, 1);
  await handle.press("ArrowUp");
  await settle(page);
  assert.equal(await page.inputValue("#field-budget"), `${nops + 64}nops`);
});

test("no pass outlives its budget, and none is given for what has not been measured", async (t) => {
  const page = await openPage(t);
  await drop(page, specimen("faulty/song.akg"), specimen("faulty/deaf.asm"));
  await set(page, { budget: "90%" });
  await assertVerdict(page, specimen("faulty"), 0);
  await set(page, { budget: "ten bananas" });
  assert.match(await page.textContent("#verdicts"), /^Not measured/);
  assert.match(await page.textContent("#problems"), /'ten bananas' for '--budget'/);
  await set(page, { budget: "90%", machine: "msx", player: "deaf.asm" });
  assert.match(await assertVerdict(page, specimen("faulty"), 1), /NOT MEASURED/);
});

test("long work shows its progress, and can be cancelled", async (t) => {
  const page = await openPage(t, { anchor: "#demo-atari" });
  await assertVerdict(page, EXAMPLES, 0);
  await startSetting(page, "seconds", "1200");
  await page.waitForFunction(() => document.querySelector("progress")?.value > 0);
  assert.equal(await page.textContent("#verdicts"), "Measuring…");
  await page.getByLabel("Cancel: Measuring the cost").click();
  assert.match(await page.textContent("#verdicts"), /^Not measured/);
  page.on("download", () => assert.fail("a cancelled file was saved"));
  await page.getByRole("button", { name: "Save", exact: true }).click();
  await page.getByLabel("Cancel: Making the file").click();
  await set(page, { seconds: "2" });
  await assertVerdict(page, EXAMPLES, 0);
});

test("a peak that is clicked is heard, with its line, its split and its instructions", async (t) => {
  const page = await openPage(t);
  await drop(page, ...LANTERN);
  const { breakdowns, frames } = JSON.parse(mustRun("rastertime profile lantern-akg.asm --json", EXAMPLES));
  const { frame, cycles, channels } = breakdowns[1];
  const { width } = await page.locator(".picker").boundingBox();
  await page.locator(".picker").click({ position: { x: (width * frame) / frames + 2, y: 150 } });
  await page.getByRole("button", { name: "Pause" }).waitFor();
  assert.match(
    await page.textContent("#frame-title"),
    new RegExp(`frame ${frame} .*: ${(cycles / 4).toLocaleString("en")} NOPs`),
  );
  const cells = await page.locator("#tracker-line tbody tr:first-child td").allTextContents();
  assert.deepEqual(cells, [
    "1",
    channels[0].cell,
    `${channels[0].cell_cycles / 4}`,
    `${channels[0].instrument_cycles / 4}`,
  ]);
  await page.getByText("Its instructions").click();
  const listing = await page.locator("#listing pre", { hasText: "Trace of" }).textContent();
  assert(mustRun(`rastertime profile lantern-akg.asm --frame ${frame}`, EXAMPLES).includes(listing));
  await page.locator(".picker").press("Home");
  await page.locator(".picker").press("Enter");
  await page.locator("#frame-title", { hasText: "frame 0 " }).waitFor();
});

test("an Atari song that is too fast shows its missed ticks and its drag", async (t) => {
  const [page, folder] = [await openPage(t), folderOf(example("ember-vq"))];
  const settings = join(folder, "ember-vq/VQ_CFG.asm");
  writeFileSync(settings, readFileSync(settings, "utf8").replace("PLAY_RATE = 11", "PLAY_RATE = 1"));
  await drop(page, join(folder, "ember-vq"));
  await set(page, { seconds: "4", "max-missed": "0", "max-drag": "0.01" });
  assert.match(
    await assertVerdict(page, folder, 1),
    /OVER the limit of 0 missed ticks.*OVER the limit of 0.01 seconds/,
  );
  for (const name of ["Missed ticks over time", "Seconds behind over time"]) {
    assert.match(await page.getByRole("img", { name }).locator("path").getAttribute("d"), /^M/);
  }
});

async function assertComparison(page, folder, status) {
  const outcome = shell(await page.textContent("#compare-command"), folder);
  assert.equal(outcome.status, status, outcome.stderr);
  assert.equal(await page.locator("#comparison .good").count(), 1 - status);
  await page.locator("#full-comparison").evaluate((panel) => panel.setAttribute("open", ""));
  assert.equal(await page.locator("#full-comparison pre", { hasText: "They sound" }).textContent(), outcome.stdout);
}

test("two songs that are dropped together are compared as diff compares them", async (t) => {
  const [page, folder] = [await openPage(t), folderOf(...within(specimen("player")), specimen("aks/song.aks"))];
  await drop(page, ...within(folder));
  assert.deepEqual(await page.locator(".sides button").allTextContents(), ["A song.aks", "B song.akg"]);
  await assertComparison(page, folder, 1);
  await set(page, { subsong: "1", tolerance: "25" });
  await page.keyboard.press("Tab");
  await page.getByRole("button", { name: "B song.akg" }).click();
  await set(page, { player: "", "player-config": "" });
  await assertComparison(page, folder, 1);
  await page.locator(".ranges button").first().click();
  await page.getByRole("button", { name: "Pause" }).waitFor();
});

test("a song sounds the same as its own registers", async (t) => {
  const [page, folder] = [await openPage(t), folderOf(...LANTERN)];
  mustRun("rastertime dump lantern-akg.asm --machine spectrum -o tracker.ym", folder);
  await drop(page, ...within(folder));
  await assertComparison(page, folder, 0);
  await page.keyboard.press("b");
  assert.match(await page.textContent(".song"), /lantern-akg.asm, on the ZX Spectrum/);
});
