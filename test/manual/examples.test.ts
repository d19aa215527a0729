/** The examples, run through the package's exports, which a package may import by its own name. */
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { scratchCheckout } from "../checkout.js";
import { panelbench } from "../cli.js";
import { manualExample } from "./markdown.js";

test.each(["examples/panel.test.js", "test/manual/released-library.js"])(
  "%s passes in Node's own runner",
  (file) => {
    const run = spawnSync(process.execPath, ["--test", "--test-reporter=tap", file], {
      env: { ...process.env, JIG_PORT: "", PANEL: "" },
      encoding: "utf8",
    });
    expect(run.stdout).toMatch(/# pass 3\n# fail 0/);
  },
);

test("the library's types accept the example, and refuse a wrong call", () => {
  const cwd = scratchCheckout(["examples"]);
  writeFileSync(
    join(cwd, "wrong.ts"),
    'import { JigClient } from "panelbench";\ndeclare const c: JigClient;\nc.setPower("on");',
  );
  const flags = "--noEmit --strict --allowJs --skipLibCheck --module nodenext --types node";
  const { stdout } = spawnSync(
    process.execPath,
    [
      resolve("node_modules/typescript/bin/tsc"),
      ...flags.split(" "),
      ...["--typeRoots", resolve("node_modules/@types"), "examples/panel.test.js", "wrong.ts"],
    ],
    { cwd, encoding: "utf8" },
  );
  expect(stdout).toMatch(/^wrong\.ts\(3,12\): error TS2345[^\n]*\n$/);
});

test("the example of a plan passes", async () => {
  const run = await panelbench("run", "--panel", "B140RW01-V1", "--plan", "examples/source.yaml");
  expect(run.status, run.stderr).toBe(0);
  expect(run.stdout).toMatch(/reads a bad block again +limit +>= 2 times +4 times +pass/);
});

test("the example of a hot-plug plan passes", async () => {
  const run = await panelbench("run", "--panel", "B140RW01-V1", "--plan", "examples/hot-plug.yaml");
  expect(run.status, run.stderr).toBe(0);
  expect(run.stdout).toMatch(/SOURCE_HPD low time +limit +>= 100 ms .* pass/);
});

test("the test that opens the library's page of the manual passes", () => {
  const cwd = scratchCheckout();
  writeFileSync(join(cwd, "first.test.js"), manualExample("library", "js"));
  const args = ["--test", "--test-reporter=tap", "first.test.js"];
  const env = { ...process.env, JIG_PORT: undefined };
  expect(spawnSync(process.execPath, args, { cwd, env, encoding: "utf8" }).stdout).toMatch(
    /# pass 1\n# fail 0/,
  );
});
