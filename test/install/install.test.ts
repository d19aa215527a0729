import { once } from "node:events";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { flashOf } from "../../core/image/rp2040-flash.js";
import { readRecord } from "../cli.js";
import { manualExample } from "../manual/markdown.js";
import { mockRuntime } from "../runtimes.js";
import { scratchFile, scratchFolder } from "../scratch.js";
import { gitUrlIn, tarballIn, trackedFiles } from "./sources.js";
import { entriesIn, filesIn, UserFolder, writeTimesIn } from "./user-folder.js";

const RUN = ["run", "--panel", "B101EW05-V3"];
const EXAMPLE = manualExample("library", "js");
/** The tracked files that are shipped as they are. */
const SHIPPED =
  /^(README\.md|package\.json|companion\/companion\.uf2|(bin|boards|docs|examples|panels|plans|services|udev)\/.+|python\/(pyproject\.toml|panelbench\/.+))$/;
/** What the build may put into the package. */
const BUILT =
  /^dist\/(((core|host|sim)\/.+|src\/drivers\/socket-messages)\.(js|d\.ts)|host\/ui\/page\/[\w-]+\.(html|css|svg)|firmware\/(\w+\.devs|simulator-dbg\.json)|panelbench\.vsix)$/;
/** Node then refuses every child process, worker and write. */
const READ_ONLY_NODE = [
  process.execPath,
  process.allowedNodeEnvironmentFlags.has("--permission")
    ? "--permission"
    : "--experimental-permission",
  "--allow-fs-read=*",
];

describe.each([
  { source: "the tarball", make: tarballIn, folderName: "my bench" },
  { source: "a git URL", make: gitUrlIn, folderName: "bench" },
])("installed from $source into an empty folder", ({ make, folderName }) => {
  let root, user, installedTimes;
  const bin = () => join(user.path, "node_modules", ".bin", "panelbench");

  beforeAll(async () => {
    root = mkdtempSync(join(tmpdir(), "panelbench-"));
    const origin = join(root, "origin");
    user = new UserFolder(join(root, folderName));
    for (const folder of [origin, user.path]) mkdirSync(folder);
    const spec = await make(origin);
    await user.run(["npm", "install", "--prefer-offline", "--no-audit", spec]);
    rmSync(origin, { recursive: true });
    installedTimes = writeTimesIn(join(user.path, "node_modules"));
  });
  afterAll(() => rmSync(root, { recursive: true }));

  test("npx panelbench run passes, and writes its files", async () => {
    expect(await user.run(["npx", "panelbench", ...RUN, "--out", "results"])).toMatch(/^PASS /m);
    const results = join(user.path, "results");
    expect(readRecord(results).outcome).toBe("pass");
    expect(entriesIn(results).join(" ")).toBe(
      "ddc.vcd junit.xml report.html report.json wires.vcd",
    );
  });

  test("a run compiles nothing: it has no source, starts no process and writes no file", async () => {
    expect(filesIn(user.package).filter((name) => /(?<!\.d)\.ts$|\.c$/.test(name))).toEqual([]);
    expect(await user.run([...READ_ONLY_NODE, bin(), ...RUN])).toMatch(/^PASS /m);
    // The same bounds do stop the compiler's command line.
    const devs = JSON.stringify(join(user.package, "dist/core/image/devicescript/run-devs.js"));
    const compile = `import(${devs}).then(({ runDevs }) => runDevs(".", ["--version"]))`;
    const { stderr } = await user.attempt([...READ_ONLY_NODE, "--eval", compile]);
    expect(stderr).toContain("ERR_ACCESS_DENIED");
  });

  test.each(["pico", "esp32s2", "esp32s3", "companion"])(
    "image makes the %s's image of the package's own files, and leaves no other file",
    async (board) => {
      const runtime = board === "companion" ? undefined : scratchFile(mockRuntime(board));
      const [before, home] = [entriesIn(user.path), scratchFolder()];
      const out = `${board}.image`;
      const flags = ["--board", board, "--out", out, ...(runtime ? ["--runtime", runtime] : [])];
      const places = ["HOME", "TMPDIR", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"];
      await user.run(
        [bin(), "image", ...flags],
        Object.fromEntries(places.map((name) => [name, home])),
      );
      const image = readFileSync(join(user.path, out));
      const flash = Buffer.from(board === "pico" ? flashOf(image) : image);
      const program = runtime ? `dist/firmware/${board}.devs` : "companion/companion.uf2";
      expect(flash.includes(readFileSync(join(user.package, program)))).toBe(true);
      if (runtime) expect(flash.toString("latin1")).toMatch(/DCFG[^]*sPin\.VDD_EN/);
      expect(entriesIn(user.path)).toEqual([...before, out].sort());
      expect(entriesIn(home)).toEqual([]);
    },
  );

  test("ui serves its page, and every file that the page names", async () => {
    const ui = user.start([bin(), "ui", "--listen", "0"]);
    onTestFinished(() => ui.kill());
    const [address] = /http\S+/.exec(await once(ui.stdout, "data"));
    const page = await (await fetch(address)).text();
    const paths = Array.from(page.matchAll(/(?:src|href)="(.+?)"/g), ([, path]) => path);
    expect(paths).toContain("/main.js");
    for (const path of paths) expect((await fetch(new URL(path, address))).status).toBe(200);
  });

  test("the serial port's native code loads", async () => {
    const { status, stderr } = await user.attempt([bin(), "status", "--port", join(root, "tty")]);
    expect([status, stderr]).toEqual([3, expect.stringContaining("no such device")]);
  });

  test("the library runs the manual's example", async () => {
    writeFileSync(join(user.path, "example.mjs"), EXAMPLE);
    const command = [process.execPath, "--test", "--test-reporter=tap", "example.mjs"];
    expect(await user.run(command, { JIG_PORT: undefined })).toMatch(/# pass 1\n# fail 0/);
  });

  test("the CI example's commands leave the records that it uploads", async () => {
    const { env, steps } = parse(readFileSync("examples/nightly.yml", "utf8")).jobs.panel;
    const SERIAL = 'a "b" $(c)';
    for (const { run } of steps.filter((step) => step.run?.includes("panelbench")))
      await user.run(["bash", "-e", "-c", run], { ...env, CYCLES: "2", JIG_PORT: "", SERIAL });
    for (const name of ["incoming", "cycle"]) {
      const folder = join(user.path, "results", name);
      expect(readRecord(folder)).toMatchObject({ outcome: "pass", serial: SERIAL, plan: { name } });
      expect(readFileSync(join(folder, "junit.xml"), "utf8")).toContain('failures="0"');
    }
  });

  test("the Python package finds the command of the project that it is used in", async () => {
    const python = join(scratchFolder(), "python");
    cpSync(join(user.package, "python"), python, { recursive: true });
    const script = 'import panelbench\nwith panelbench.Jig() as jig: print(jig.hello()["jig"])';
    expect(await user.run(["python3", "-c", script], { PYTHONPATH: python })).toBe("simulator\n");
  });

  test("the types hold for a strict compiler that checks libraries too, and refuse a wrong call", async () => {
    writeFileSync(join(user.path, "example.mts"), EXAMPLE);
    const wrong = 'import { findProfile } from "panelbench";\nfindProfile(1);';
    writeFileSync(join(user.path, "wrong.mts"), wrong);
    const flags = "--noEmit --strict --module nodenext --target es2022 --lib es2022 --types node";
    const { stdout } = await user.attempt([
      ...[process.execPath, resolve("node_modules/typescript/bin/tsc"), ...flags.split(" ")],
      ...["--typeRoots", resolve("node_modules/@types"), "example.mts", "wrong.mts"],
    ]);
    expect(stdout).toMatch(/^wrong\.mts\(2,13\): error TS2345[^\n]*\n$/);
  });

  test("the package holds the data, the manual and the build, and nothing else", async () => {
    const shipped = (await trackedFiles()).filter((name) => SHIPPED.test(name));
    const built = filesIn("dist")
      .map((name) => `dist/${name}`)
      .filter((name) => BUILT.test(name));
    expect(filesIn(user.package)).toEqual([...shipped, ...built].sort());
  });

  test("each link of the README and the manual leads to a file of the package", () => {
    const pages = filesIn(user.package).filter((name) => name.endsWith(".md"));
    const targets = pages.flatMap((page) => {
      const links = readFileSync(join(user.package, page), "utf8").matchAll(
        /\]\((?!\w+:)([^)#]+)/g,
      );
      return Array.from(links, ([, target]) => join(dirname(page), target));
    });
    expect(targets).toContain("docs/library.md");
    expect(targets.filter((target) => !existsSync(join(user.package, target)))).toEqual([]);
  });

  // Last, so that it covers every command above.
  test("nothing has been written into node_modules since the install", () => {
    expect(writeTimesIn(join(user.path, "node_modules"))).toEqual(installedTimes);
  });
});
