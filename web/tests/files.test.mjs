// Taking files in, good and bad.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { zipSync } from "fflate";
import { drop, set, settle } from "./browser.mjs";
import { example, folderOf, LANTERN, openPage, shell, specimen, within } from "./support.mjs";

const commandOf = (page) => page.textContent("#check-command");

function write(name, contents) {
  const path = join(folderOf(), name);
  writeFileSync(path, contents);
  return path;
}

/** The page's errors and warnings are those of the command. */
async function assertSameWords(page, command, folder) {
  const shown = await page.locator("#problems li > p:first-child").allTextContents();
  assert(shown.length > 0);
  assert.equal(shown.join("\n"), shell(command, folder).stderr.trimEnd());
}

test("with nothing dropped it offers the demos", async (t) => {
  const page = await openPage(t);
  await page.getByRole("link", { name: /^Ember/ }).click();
  await page.locator(".chip", { hasText: "VQ" }).waitFor();
  await page.getByRole("button", { name: "Start over" }).click();
  await page.getByRole("link", { name: /^Lantern An AKG/ }).click();
  await page.locator(".chip", { hasText: "AKG" }).waitFor();
  await drop(page, specimen("akm/song.akm"));
  assert.equal(await commandOf(page), "rastertime profile song.akm");
});

test("a song finds its player and its configuration, whether dropped, picked or zipped", async (t) => {
  const paths = within(specimen("player"));
  const archive = zipSync(Object.fromEntries(paths.map((path) => [`player/${basename(path)}`, readFileSync(path)])));
  const page = await openPage(t);
  const pick = async (name, chosen) => {
    const [dialog] = await Promise.all([page.waitForEvent("filechooser"), page.getByRole("button", { name }).click()]);
    await dialog.setFiles(chosen);
  };
  for (const [give, folder] of [
    [() => drop(page, ...paths), ""],
    [() => drop(page, specimen("player")), "player/"],
    [() => drop(page, write("game.zip", archive)), "player/"],
    [() => pick("Choose files", paths), ""],
    [() => pick("Choose a folder", specimen("player")), "player/"],
  ]) {
    await give();
    const flags = `--player ${folder}PlayerAkg.asm --player-config ${folder}song_playerconfig.asm`;
    assert.equal(await commandOf(page), `rastertime profile ${folder}song.akg ${flags}`);
    await page.getByRole("button", { name: "Start over" }).click();
  }
});

test("in a game's folder, a song takes no other song's files, and keeps a player of its own", async (t) => {
  const read = (path) => readFileSync(path);
  const [song, player, config] = ["song.akg", "PlayerAkg.asm", "song_playerconfig.asm"].map((it) =>
    read(specimen(`player/${it}`)),
  );
  const archive = zipSync({
    "game/a/one.akg": song,
    "game/b/two.akg": song,
    "game/b/two_playerconfig.asm": config,
    "game/c/both.asm": Buffer.concat([Buffer.from(' org #4000\n incbin "../a/one.akg"\n'), player]),
    "game/players/akg/PlayerAkg.asm": player,
    "game/players/old/copy.asm": player,
  });
  const page = await openPage(t);
  await drop(page, write("game.zip", archive));
  for (const [path, flags] of [
    ["game/a/one.akg", " --player game/players"],
    ["game/b/two.akg", " --player game/players --player-config game/b/two_playerconfig.asm"],
    ["game/c/both.asm", ""],
  ]) {
    await page.getByLabel("Song", { exact: true }).selectOption(path);
    await settle(page);
    assert.equal(await commandOf(page), `rastertime profile ${path}${flags}`);
  }
});

test("a later drop brings a missing include, a bank, or a new export of the song", async (t) => {
  const page = await openPage(t);
  await drop(page, LANTERN[0]);
  assert.match(await page.textContent("#problems"), /lantern-score.inc/);
  await drop(page, LANTERN[1]);
  await set(page, { machine: "spectrum" });
  await drop(page, example("lantern-effects.asm"));
  await drop(page, write("lantern-akg.asm", readFileSync(LANTERN[0], "utf8").replaceAll("Lantern", "Candle")));
  assert.equal(await page.textContent("h1"), "Candle");
  assert.equal(
    await commandOf(page),
    "rastertime profile lantern-akg.asm --machine spectrum --effects lantern-effects.asm",
  );
});

test("no dropped bank or triggers narrow a verdict in silence", async (t) => {
  const [page, bank] = [await openPage(t), readFileSync(example("lantern-effects.asm"))];
  const withBank = (name) => `rastertime profile lantern-akg.asm --effects ${name}`;
  await drop(page, ...LANTERN, write("one.asm", bank), write("two.asm", bank));
  assert.equal(await commandOf(page), "rastertime profile lantern-akg.asm");
  assert.match(await page.textContent("#problems"), /one.asm has not been used.*two.asm has not been used/s);
  await set(page, { effects: "one.asm" });
  await drop(page, write("three.asm", bank));
  assert.equal(await commandOf(page), withBank("three.asm"));
  await drop(page, write("one.asm", bank));
  assert.equal(await commandOf(page), withBank("three.asm"));
  await drop(page, write("level.csv", "frame,action,effect,channel,inverted_volume\n0,play,1,A,0\n"));
  assert.equal(await commandOf(page), withBank("three.asm"));
  assert.match(await page.textContent("#problems"), /level.csv has not been used/);
});

test("an error in a source leads to its line", async (t) => {
  const [page, folder] = [await openPage(t), folderOf(...LANTERN)];
  const lines = readFileSync(LANTERN[1], "utf8").split("\n");
  writeFileSync(join(folder, "lantern-score.inc"), lines.toSpliced(20, 0, " db <b>nowhere</b>").join("\r\n"));
  await drop(page, ...within(folder));
  await assertSameWords(page, "rastertime profile lantern-akg.asm", folder);
  await page.getByRole("button", { name: "Show line 21 of lantern-score.inc" }).click();
  assert.match(await page.textContent("dialog mark"), /^ +21 +db <b>nowhere<\/b>\n$/);
  await page.keyboard.press("Escape");
  await page.locator("dialog").waitFor({ state: "detached" });
});

test("damage leads to the field that overrides it, and then to its frame", async (t) => {
  const page = await openPage(t);
  await drop(page, specimen("faulty/damaged.akl"));
  await assertSameWords(page, "rastertime profile damaged.akl", specimen("faulty"));
  await page.getByRole("button", { name: "Go to “Run it although damaged”" }).click();
  await page.locator("#field-force:focus").press("Space");
  await settle(page);
  await assertSameWords(page, "rastertime profile damaged.akl --force", specimen("faulty"));
  await page.getByRole("button", { name: "Go to frame 13" }).first().click();
  await page.locator("#frame-title", { hasText: "position 1, line 5" }).waitFor();
});

test("a player that hangs is an error, and the next one plays", async (t) => {
  const page = await openPage(t);
  await drop(page, specimen("faulty/song.akg"), specimen("faulty/hanging.asm"));
  await set(page, { machine: "msx", player: "hanging.asm" });
  await assertSameWords(page, "rastertime profile song.akg --machine msx --player hanging.asm", specimen("faulty"));
  await set(page, { player: "" });
  assert.equal(await page.textContent("#problems"), "");
  await page.getByRole("button", { name: "Play" }).click();
  await page.locator("#played", { hasText: /0:0[01]\.[3-9]/ }).waitFor();
});

test("bad files get an error, and leave the page working", async (t) => {
  const page = await openPage(t);
  const [song, archive] = [readFileSync(specimen("akg/song.akg")), zipSync({ "big.bin": new Uint8Array(17 << 20) })];
  for (const [name, contents, words] of [
    ["empty.akg", "", /the file is empty/],
    ["noise.bin", Uint8Array.from({ length: 999 }, (_, index) => (index * 167) % 251), /this is not an AKG/],
    ["cut.akg", song.subarray(0, 30), /cut.akg/],
    ["self.asm", ' include "self.asm"', /self.asm/],
    ["deep.asm", ` db ${"(".repeat(50_000)}1`, /deep.asm/],
    ["huge.akg", new Uint8Array(17 << 20), /huge.akg: left out, as a file over 16 MB/],
    ["bomb.zip", archive, /big.bin: left out/],
    ["cut.zip", archive.subarray(0, 99), /cut.zip: its ZIP archive cannot be unpacked/],
  ]) {
    await drop(page, write(name, contents));
    assert.match(await page.textContent("#problems"), words);
    assert.equal(await page.locator("[data-code=internal]").count(), 0, name);
  }
  await drop(page, specimen("akg/song.akg"));
  assert.deepEqual([await page.textContent("#problems"), await page.locator(".picker").count()], ["", 1]);
});

test("a file that is no song leaves the open one playing, and says that it has not been used", async (t) => {
  const page = await openPage(t);
  await drop(page, specimen("akg/song.akg"));
  await drop(page, specimen("faulty/deaf.asm"));
  assert.match(await page.textContent("#problems"), /deaf.asm has not been used/);
  await set(page, { machine: "msx", player: "deaf.asm" });
  assert.doesNotMatch(await page.textContent("#problems"), /has not been used/);
  assert.equal(await commandOf(page), "rastertime profile song.akg --machine msx --player deaf.asm");
});

test("a player that is not known for one is never passed over in silence", async (t) => {
  const page = await openPage(t);
  await drop(page, specimen("akg/song.akg"), specimen("faulty/deaf.asm"));
  assert.match(await page.textContent("#problems"), /deaf.asm has not been used/);
  await page.getByRole("button", { name: "Start over" }).click();
  await drop(page, folderOf(specimen("akg/song.akg"), write("PlayerAkg.asm", " ld a,nonsense")));
  assert.match(await page.textContent("#problems"), /`nonsense` is not defined/);
  await page.getByRole("button", { name: "Start over" }).click();
  await drop(page, ...LANTERN);
  assert.equal(await page.textContent("#problems"), "");
});

test("text from a file stays text", async (t) => {
  const [page, markup] = [await openPage(t), "<img src=x onerror=alert(1)>"];
  const source = readFileSync(LANTERN[0], "utf8").replaceAll("Lantern", markup);
  await drop(page, write(`${markup}.asm`, source), LANTERN[1]);
  await page.getByText("About this file").click();
  await page.locator("#about pre", { hasText: markup }).waitFor();
  assert.deepEqual([await page.textContent("h1"), await page.locator("img").count()], [markup, 0]);
});
