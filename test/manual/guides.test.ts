/**
 * Follows the README and the walk-throughs as a reader would, each in an empty project.
 *
 * - In a `console` block, each `$ command` is run and must print what follows it. `…` stands for any
 *   lines, or for any text within a line. The exit code must be 0, unless `$ echo $?` shows another.
 * - A block after "Save this as `name`" is written to that file.
 * - A command in a `sh` block is only parsed. In a walk-through it must say why: `# needs a jig`.
 */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readFileSync } from "node:fs";
import { rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { programOf } from "../../host/cli/main.js";
import { blocksOf, PAGES, readPage } from "./markdown.js";

const GUIDES = PAGES.filter((page) => page.startsWith("docs/guides/"));
const FOLLOWED = ["README.md", ...GUIDES];
const { scripts, name, version } = JSON.parse(readFileSync("package.json", "utf8"));

const PANELBENCH = /^(?:npx |node bin\/|exec node_modules\/\.bin\/)panelbench(?:\.js)? (.*)/;
const AS_TERMINAL = ["--import", "data:text/javascript,process.stdout.isTTY=true"];
/** The commands of other programs, whose flags cannot be checked here. */
const OTHER_COMMANDS = [
  "npm install",
  `npm install ./${name}-${version}.tgz`,
  "npm pack",
  "npm test",
  "code --install-extension dist/panelbench.vsix",
];

/** Undefined for another program's command. `npm start` is taken without the build before it. */
function panelbenchWordsOf(command) {
  return PANELBENCH.exec(command === "npm start" ? scripts.start : command)?.[1].split(" ");
}

function stepsOf(transcript) {
  const steps = [];
  for (const part of transcript.split(/^\$ /m).slice(1)) {
    const [command, ...lines] = part.trimEnd().split("\n");
    if (command === "echo $?") steps.at(-1).exitCode = Number(lines[0]);
    else steps.push({ command, lines, exitCode: 0 });
  }
  return steps;
}

function patternOf(lines) {
  const literal = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const parts = lines.map((line) =>
    line === "…" ? "(?:.*\\n)*?" : `${line.split("…").map(literal).join(".*")}\\n`,
  );
  return new RegExp(`^${parts.join("")}$`);
}

/** `CI` keeps the progress bar away, which a terminal has erased by the end. */
async function runOnTerminal(command, cwd) {
  const words = panelbenchWordsOf(command);
  const [program, ...rest] = command.split(" ");
  if (!words && program !== "node") throw new Error(`a test cannot run ${command}`);
  const args = words ? [...AS_TERMINAL, resolve("bin/panelbench.js"), ...words] : rest;
  const env = { ...process.env, CI: "true", JIG_PORT: undefined };
  const child = spawn(process.execPath, args, { cwd, env });
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding("utf8").on("data", (text) => (output += text));
  const [exitCode] = await once(child, "close");
  return { exitCode, output: stripVTControlCharacters(output) };
}

/** Throws on a wrong command, flag or value. No command's action is run. */
function parseOnly(words) {
  const program = programOf(() => {});
  const disarm = (command) => {
    command.action(() => {}).configureOutput({ writeErr: () => {} });
    command.commands.forEach(disarm);
  };
  program.commands.forEach(disarm);
  program.parse(words, { from: "user" });
}

test.concurrent.for(FOLLOWED)(
  "the commands of %s print what it shows",
  async (page, { expect, onTestFinished }) => {
    // Not `scratchFolder`, which cannot tell which of several concurrent tests has called it.
    const cwd = mkdtempSync(join(tmpdir(), "panelbench-"));
    onTestFinished(() => rmSync(cwd, { recursive: true }));
    cpSync("examples", join(cwd, "examples"), { recursive: true });
    mkdirSync(join(cwd, "node_modules"));
    symlinkSync(resolve("."), join(cwd, "node_modules", name), "junction");

    expect.hasAssertions();
    for (const { language, text, lead } of blocksOf(readPage(page))) {
      const file = /Save\s+this\s+(?:one\s+)?as\s+`(.+?)`/.exec(lead)?.[1];
      if (file) writeFileSync(join(cwd, file), text);
      else expect(["console", "sh"], `the block after "${lead}"`).toContain(language);
      if (language !== "console") continue;
      for (const { command, lines, exitCode } of stepsOf(text)) {
        const run = await runOnTerminal(command, cwd);
        // Any match is as good as the page's own text; otherwise the failure is a diff of the two.
        const shown = lines.join("\n");
        const output = patternOf(lines).test(run.output) ? shown : run.output;
        expect({ ...run, output }, command).toEqual({ exitCode, output: shown });
      }
    }
  },
);

test.each(FOLLOWED)("the commands of %s that are not run have real flags", (page) => {
  const lines = blocksOf(readPage(page))
    .filter(({ language }) => language === "sh")
    .flatMap(({ text }) => text.trimEnd().split("\n"));
  for (const line of lines) {
    if (GUIDES.includes(page)) expect(line).toMatch(/ # needs \w/);
    for (const command of line.split(/ +# /)[0].split(" && ")) {
      const words = panelbenchWordsOf(command);
      if (words) expect(() => parseOnly(words), command).not.toThrow();
      else expect(OTHER_COMMANDS).toContain(command);
    }
  }
});

test.each(["flash --board pico --imgae x", "flash --board uno", "run --port auto"])(
  "%s would be noticed",
  (line) => expect(() => parseOnly(line.split(" "))).toThrow(),
);

test("only what … stands for may differ from the page", () => {
  const pattern = patternOf(["PASS 1.5", "…", "took … ms"]);
  expect("PASS 1.5\ntook 7 ms\n").toMatch(pattern);
  expect("PASS 1.5\n\nmore\ntook 12 ms\n").toMatch(pattern);
  for (const output of ["PASS 105\ntook 7 ms\n", "x\nPASS 1.5\ntook 7 ms\n", "PASS 1.5\n"])
    expect(output).not.toMatch(pattern);
});
