import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { completionsAt } from "../../../host/editor/language/completions.js";
import { editedFile } from "../../../host/editor/language/edited-file.js";
import { problemsOf } from "../../../host/editor/language/problems.js";

const [PROFILE, YAML, JSON_PLAN] = ["panels/a.json", "plans/a.yaml", "plans/a.json"];
const V3 = readFileSync("panels/B101EW05-V3.json", "utf8");

/** Each as the text that it marks, and its message. */
function problems(path, text) {
  const found = problemsOf(editedFile(resolve(path), text));
  return found.map(({ start, end, message }) => [text.slice(start, end), message]);
}

function changedV3(change) {
  const profile = JSON.parse(V3);
  change(profile);
  return JSON.stringify(profile, null, 2);
}

/** The cursor is at the bar. Each is given as the text that it would leave on its line. */
function completed(path, marked) {
  const [text, offset] = [marked.replace("|", ""), marked.indexOf("|")];
  const line = marked.slice(0, offset).split("\n").length - 1;
  return completionsAt(editedFile(path, text), offset).map(({ text: typed, word }) =>
    (text.slice(0, word.start) + typed + text.slice(word.end)).split("\n")[line].trim(),
  );
}

test.each([
  ["panels/new.json", "", "profile"],
  ["plans/new.yml", "", "plan"],
  ["plans/new.json", "", "plan"],
  ["mine.json", V3, "profile"],
  ["mine.yaml", "formatVersion: 1\nsteps: []", "plan"],
  ["panels/profile.schema.json", "{}", undefined],
  ["panels/new.yaml", "", "profile"],
  ["panels/soak.yaml", "formatVersion: 1\nsteps: []", "plan"],
  ["mine.yml", "formatVersion: 1\nratings:\n", "profile"],
  ["plans/a.yaml", "formatVersion: 1\n# ratings: all of them\nsteps: []", "plan"],
  [".github/ci.yml", "steps: []", undefined],
  ["out/report.json", `{"outcome": "pass", "profile": ${V3}}`, undefined],
])("%s is taken for what it is", (path, text, kind) => {
  expect(editedFile(path, text)?.kind).toBe(kind);
});

describe("errors", () => {
  test("no built-in profile or plan has any, with either line ending", () => {
    const paths = ["panels", "plans"].flatMap((folder) =>
      readdirSync(folder).map((name) => `${folder}/${name}`),
    );
    for (const path of paths.filter((one) => !/\.schema\.|\.txt$/.test(one))) {
      const text = readFileSync(path, "utf8");
      expect([problems(path, text), problems(path, text.replaceAll("\n", "\r\n"))]).toEqual([
        [],
        [],
      ]);
    }
  });

  test("gaps that contradict one another are each marked", () => {
    const text = changedV3(({ sequence: { gaps } }) =>
      gaps.push({ ...gaps.find(({ label }) => label === "T2"), label: "TX", minMs: 60, maxMs: 70 }),
    );
    const found = problems(PROFILE, text);
    expect(found.map(([marked]) => JSON.parse(marked).label)).toEqual(["T2", "TX"]);
    expect(found[0][1]).toMatch(/cannot all be met:\n {2}T2 .*\n {2}TX /);
  });

  test("each wrong field of a profile is marked, and a missing one at its object", () => {
    const text = changedV3(({ ratings, video, backlight }) => {
      ratings.vdd.volts.max = "high";
      delete video.width;
      backlight.colour = 1;
    });
    expect(problems(PROFILE, text).sort()).toEqual([
      ['"colour": 1', expect.stringContaining("Unrecognized key")],
      ['"max": "high"', expect.stringContaining("ratings.vdd.volts.max: expected number")],
      ['"video"', "video.width: is missing"],
    ]);
  });

  test.each([
    [PROFILE, '{\n  "id": "a"\n  "name": "b"\n}', '"name": "b"', "comma expected"],
    [PROFILE, "", "", "is empty"],
    [PROFILE, `[${" ".repeat(300_000)}\n]`, "[", "larger than the limit"],
    [YAML, "steps:\n  - power: on\n  - waitMs: soon # why\n", "waitMs: soon", "expected number"],
    [YAML, "steps:\n  - repeat: 2\n    steps:\n      - glow: 1\n", "glow: 1", "a step has one of"],
    [YAML, "name: a\r\nname: b\r\n", "name: b", "is not YAML"],
    [YAML, "name: a\n", "name: a", "steps: is missing"],
    [YAML, "steps:\n  - edid: gone.bin\n", "edid: gone.bin", "gone.bin"],
    [JSON_PLAN, '{"steps": [{"power": 3}]}', '"power": 3', "expected on or off"],
  ])("case %#: the cause is marked", (path, text, marked, words) => {
    expect(problems(path, text)).toEqual([[marked, expect.stringContaining(words)]]);
  });

  test("no beginning of a file makes the check or the completion throw", () => {
    for (const [path, whole] of [
      [PROFILE, V3],
      [YAML, readFileSync("plans/incoming.yaml", "utf8")],
    ]) {
      for (let end = 0; end < whole.length; end += 7) {
        const file = editedFile(path, whole.slice(0, end));
        for (const problem of problemsOf(file)) expect(problem.end).toBeLessThanOrEqual(end);
        for (const { word } of completionsAt(file, end)) expect(word.end).toBeLessThanOrEqual(end);
      }
    }
  });
});

describe("completion", () => {
  test.each([
    [YAML, "|", "steps:", "power:"],
    [YAML, "name: a\ncy|\nsteps: []", "cycles:", "name:"],
    [YAML, "steps:\n  - |", "- waitMs:", "- fadeMs:"],
    [YAML, "steps:\n  - brightness: 5\n    |\n  - power: off", "fadeMs:", "waitMs:"],
    [YAML, "steps:\n  - pow|er: on", "- power: on", "- power: : on"],
    [YAML, "steps:\n  - hot|", "- hotPlug:", "- fadeMs:"],
    [YAML, "steps:\n  - hotPlug: |", "- hotPlug: pulse", "- hotPlug: on"],
    [YAML, "steps:\n  - power: |", "- power: off", "- power: lowest"],
    [YAML, "steps:\n  - repeat: 2\n    steps:\n      - dcr: o|", "- dcr: on", "- dcr: edp"],
    [YAML, "steps:\n  - measure: [vdd.volts, vl|]", "- measure: [vdd.volts, vled.watts]", "-"],
    [
      YAML,
      "steps:\n  - measure: { of: vdd.volts, m| }",
      "- measure: { of: vdd.volts, max:  }",
      "-",
    ],
    [JSON_PLAN, '{"steps": [\n{"|"}\n]}', '{"power": }', '{"scale": }'],
    [PROFILE, '{"link": {\n"type": |\n}}', '"type": "edp"', '"type": edp'],
    [PROFILE, '{"id": "a", "ratings": {"vdd": {\n"vo|"\n}}}', '"volts":', '"id":'],
  ])("%s: %j", (path, text, offered, notOffered) => {
    const lines = completed(path, text);
    expect(lines).toContain(offered);
    expect(lines).not.toContain(notOffered);
  });
});
