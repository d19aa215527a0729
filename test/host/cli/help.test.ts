import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { programOf } from "../../../host/cli/main.js";
import { panelbench } from "../../cli.js";
import { scratchFolder } from "../../scratch.js";

/** Each command by its words, such as "panelbench panels new". */
function commandsOf(command, above = []) {
  const words = [...above, command.name()];
  return [[words.join(" "), command], ...command.commands.flatMap((one) => commandsOf(one, words))];
}

const COMMANDS = commandsOf(programOf(() => {}));

function examplesOf(command) {
  let help = "";
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  return help.split("\nExamples:\n")[1]?.match(/(?<=^ {2})panelbench .*/gm) ?? [];
}

/** The command that a line of the shell comes to, without running it. */
function commandOf(line) {
  const program = programOf(() => {});
  let reached;
  for (const [name, command] of commandsOf(program).slice(1))
    command.action(() => void (reached = name));
  program.parse(line.split(" > ")[0].split(" ").slice(1), { from: "user" });
  return reached;
}

/** V8's coverage names every file that was run, whether imported or required. */
function filesLoadedBy(...args) {
  const folder = scratchFolder();
  const env = { ...process.env, NODE_V8_COVERAGE: folder };
  expect(spawnSync(process.execPath, ["bin/panelbench.js", ...args], { env }).status).toBe(0);
  return readdirSync(folder)
    .flatMap((name) => JSON.parse(readFileSync(join(folder, name), "utf8")).result)
    .flatMap(({ url }) =>
      url.startsWith("file:") ? relative(".", fileURLToPath(url)).replaceAll("\\", "/") : [],
    );
}

const LIGHT =
  /^(bin|node_modules\/commander)\/|^dist\/(core\/(errors|package-files|files\/control-characters|image\/board-names)|host\/(record\/labels|cli\/(main|arguments|examples|exit-code|print|[\w-]+-options))|sim\/(fault-names|parts\/imperfections))\.js$/;

test.each(COMMANDS)(
  "the help of %s has examples, and each parses as that command",
  (name, command) => {
    const examples = examplesOf(command);
    expect(examples.length).toBeGreaterThan(0);
    for (const line of examples) expect(commandOf(line), line).toMatch(new RegExp(`^${name}\\b`));
  },
);

test.each(["--help", "run --help", "--version"])(
  "%s loads only commander and the options",
  (line) => {
    const files = filesLoadedBy(...line.split(" "));
    expect(files).toContain("dist/host/cli/main.js");
    expect(files.filter((file) => !LIGHT.test(file))).toEqual([]);
  },
);

test("a command's own work loads what help does not", () => {
  expect(filesLoadedBy("panels").filter((file) => !LIGHT.test(file))).toContain(
    "node_modules/zod/index.js",
  );
});

test.each(["run", "run --panel", "check boot.sr", "export --format dts"])(
  "%s, which lacks its panel, says how to find one",
  async (line) => {
    const { status, stderr } = await panelbench(...line.split(" "));
    expect([status, stderr]).toEqual([2, expect.stringContaining("`panelbench panels` lists")]);
  },
);

test("a copy that has not been built says so, and does not exit as a failed panel would", () => {
  const bin = join(scratchFolder(), "bin", "panelbench.mjs");
  cpSync("bin/panelbench.js", bin);
  const { status, stderr } = spawnSync(process.execPath, [bin, "--help"], { encoding: "utf8" });
  expect([status, stderr]).toEqual([2, expect.stringContaining("has not been built")]);
});
