import { expect, test } from "vitest";
import { findProfile } from "../../../core/profile/library.js";
import { plainJson } from "../../../core/files/control-characters.js";
import { panelbench } from "../../cli.js";
import { scratchFile } from "../../scratch.js";

const TEXT = "a\x1b[2J\x9b\x7f\u202e\r\nPASS";
const OBEYED = /(?![\n\t])\p{Cc}|\u202e|^PASS/mu;

function fileWith(spoil) {
  const profile = findProfile("B116XW02-V0");
  spoil(profile);
  return scratchFile(JSON.stringify(profile));
}

test("no text of an opened profile has one, whichever command or program prints it", () => {
  const path = fileWith((p) => {
    Object.assign(p, { name: TEXT, source: TEXT, notes: [TEXT], connector: { 1: TEXT } });
    Object.assign(p.sequence.gaps[0], { label: TEXT, note: TEXT });
    p.sequence.gaps.push(`${TEXT}: PWM.on to LED_EN.on, 1..; ${TEXT}`);
    p.video.modes[0].name = TEXT;
  });
  const texts = JSON.stringify(findProfile(path)).match(/"a[^"]*PASS"/g);
  expect(texts).toEqual(Array(9).fill('"a\ufffd[2J\ufffd\ufffd\ufffd  PASS"'));
});

test.each([
  ["an unknown key", () => fileWith((p) => (p[TEXT] = 1))],
  ["a pin", () => fileWith((p) => (p.connector = { [TEXT]: "NC" }))],
  ["a value", () => fileWith((p) => (p.link.channels = TEXT))],
  ["an id", () => fileWith((p) => (p.id = TEXT))],
  ["a range", () => fileWith((p) => (p.ratings.vdd.volts = TEXT))],
  ["a gap's line", () => fileWith((p) => p.sequence.gaps.push(TEXT))],
  ["an EDID's path", () => fileWith((p) => (p.edid = TEXT))],
  ["an EDID's line", () => fileWith((p) => (p.edid[2] = `22 50 ${TEXT} 54`))],
  ["a repeated key", () => scratchFile(`{${JSON.stringify(TEXT)}:1,${JSON.stringify(TEXT)}:1}`)],
  ["broken YAML", () => scratchFile(`id: |${TEXT}`)],
])("nor has the error for %s", (_, file) => {
  expect(() => findProfile(file())).toThrow(
    expect.objectContaining({ name: "InputError", message: expect.not.stringMatching(OBEYED) }),
  );
});

test("JSON output has them escaped, and keeps its value", () => {
  expect(plainJson([TEXT], 2)).not.toMatch(OBEYED);
  expect(JSON.parse(plainJson([TEXT]))).toEqual([TEXT]);
});

test.each([["a\x9b\x1b.yaml"], ["--a\x9b\x1b"]])(
  "an error does not echo the argument %j",
  async (word) => {
    const { status, stdout, stderr } = await panelbench("panels", word, "--json");
    expect(status).toBe(2);
    expect(stdout + stderr).not.toMatch(OBEYED);
  },
);
