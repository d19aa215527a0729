import { expect, test } from "vitest";
import { Progress } from "../../../host/cli/progress.js";

/** A screen that obeys the two escapes that a bar needs. */
function watch(names, { isTTY = true, env = {}, columns = 80 } = {}) {
  const screen = { isTTY, columns, lines: [], raw: "", nowMs: 0 };
  screen.write = (text) => {
    screen.raw += text;
    const pieces = text.split("\x1b[A\x1b[2K");
    screen.lines.length -= pieces.length - 1;
    screen.lines.push(...pieces.at(-1).split("\n").slice(0, -1));
  };
  return [new Progress(names, screen, () => screen.nowMs, env), screen];
}

test("a terminal gets a bar for each jig, below what is printed, until its run is over", () => {
  const [progress, screen] = watch(["left", "right"]);
  screen.nowMs = 10_000;
  progress.update(0, { share: 0.25, words: "cycle 1 of 4 done" });
  progress.print("news");
  progress.printMilestone("needless");
  expect(screen.lines).toEqual([
    "news",
    `${"█".repeat(6)}${"░".repeat(18)} 25 %  left  cycle 1 of 4 done  0:00:30 left`,
    `${"░".repeat(24)} 0 %  right`,
  ]);
  for (const index of [0, 1]) progress.update(index, { isDone: true });
  expect(screen.lines).toEqual(["news"]);
});

test("a bar never wraps", () => {
  const [progress, screen] = watch(["x".repeat(99)], { columns: 40 });
  progress.print("");
  expect(screen.lines[1]).toHaveLength(39);
});

test.each([{ isTTY: false }, { env: { CI: "true" } }, { env: { TERM: "dumb" } }])(
  "with %j there are plain lines, and one at least each minute",
  (where) => {
    const [progress, screen] = watch([""], where);
    progress.printMilestone("cycle 1 of 10 done");
    for (screen.nowMs = 0; screen.nowMs <= 120_000; screen.nowMs += 1000)
      progress.update(0, { share: screen.nowMs / 240_000 });
    expect(screen.raw).toBe("cycle 1 of 10 done\n25 %  0:03:00 left\n50 %  0:02:00 left\n");
  },
);
