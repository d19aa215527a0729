/** Where the runtime comes from, and its SHA-256. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { firmwarePath } from "../../../core/image/firmware.js";
import { obtainRuntime } from "../../../core/image/obtain-runtime.js";
import { panelbench } from "../../cli.js";
import { mockRuntime } from "../../runtimes.js";
import { scratchFile, scratchFolder } from "../../scratch.js";

const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");
const VALID = mockRuntime("pico");
/** Damage that nothing but a digest can show. */
const CHANGED = mockRuntime("pico", { alter: (flash) => flash[0x2000]++ });

describe("with --runtime", () => {
  async function image(runtime, ...flags) {
    const out = join(scratchFolder(), "pico.uf2");
    const args = ["--board", "pico", "--runtime", scratchFile(runtime), "--out", out];
    return { ...(await panelbench("image", ...args, ...flags)), out };
  }

  test("image and flash show the SHA-256 of the runtime and of the image", async () => {
    const drive = dirname(scratchFile("Board-ID: RPI-RP2", "INFO_UF2.TXT"));
    const flash = (...flags) => panelbench("flash", "--board", "pico", "--drive", drive, ...flags);
    const made = await image(VALID);
    for (const { stdout } of [made, await flash("--runtime", scratchFile(VALID))])
      expect(stdout).toContain(`Runtime SHA-256: ${sha256(VALID)}\n`);
    for (const { stdout } of [made, await flash("--image", made.out)])
      expect(stdout).toContain(`Image SHA-256: ${sha256(readFileSync(made.out))}\n`);
  });

  test.each([sha256(VALID).toUpperCase(), `sha256:${sha256(VALID)}`])(
    "--runtime-sha256 %s takes that file and no other",
    async (digits) => {
      expect((await image(VALID, "--runtime-sha256", digits)).status).toBe(0);
      const { status, stderr, out } = await image(CHANGED, "--runtime-sha256", digits);
      expect([status, existsSync(out)]).toEqual([2, false]);
      expect(stderr).toContain(`${sha256(CHANGED)}, but --runtime-sha256 is ${sha256(VALID)}`);
    },
  );

  test("a digest that is malformed, or would not be checked, is refused", async () => {
    const pin = ["--runtime-sha256", sha256(VALID)];
    const flash = (...flags) => panelbench("flash", "--drive", scratchFolder(), ...pin, ...flags);
    for (const [{ status, stderr }, cause] of [
      [await image(VALID, "--runtime-sha256", sha256(VALID).slice(1)), "64 hexadecimal digits"],
      [await flash("--board", "pico", "--image", scratchFile(VALID)), "cannot be used with"],
      [await flash("--board", "companion"), "the companion has no runtime"],
    ])
      expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
  });
});

describe("without --runtime", () => {
  const bytecode = readFileSync(firmwarePath("pico"));
  const obtain = (choice = {}, board = "pico") => obtainRuntime(board, bytecode, choice);
  const cached = () =>
    join(process.env.XDG_CACHE_HOME, "panelbench", "v2.16.1", "devicescript-rp2040-pico.uf2");
  const serving = (file) => () => new Response(file);

  function mockDownloads(...answers) {
    vi.stubEnv("XDG_CACHE_HOME", scratchFolder());
    const fetch = vi.fn(async () => answers.shift()());
    vi.stubGlobal("fetch", fetch);
    return fetch;
  }
  function cacheWithoutDigest(file) {
    mockDownloads();
    mkdirSync(dirname(cached()), { recursive: true });
    writeFileSync(cached(), file);
  }

  test.each([
    ["pico", "devicescript-rp2040-pico.uf2"],
    ["esp32s2", "devicescript-esp32s2-esp32s2_bare-0x1000.bin"],
    ["esp32s3", "devicescript-esp32s3-esp32s3_bare-0x0.bin"],
  ])("the %s's release that matches the compiler is downloaded once", async (board, name) => {
    const fetch = mockDownloads(serving(mockRuntime(board)));
    for (const origin of ["downloaded now", "cached, and unchanged"]) {
      const runtime = await obtain({}, board);
      expect(runtime.origin).toContain(origin);
      expect([sha256(runtime.file), runtime.sha256]).toEqual(
        Array(2).fill(sha256(mockRuntime(board))),
      );
    }
    expect(fetch.mock.calls.map(([url]) => url.split("/").slice(-2))).toEqual([["v2.16.1", name]]);
  });

  test("being offline is answered with what to fetch, and how to pass it", async () => {
    mockDownloads(() =>
      Promise.reject(new TypeError("fetch failed", { cause: new Error("getaddrinfo ENOTFOUND") })),
    );
    await expect(obtain()).rejects.toThrow(/ENOTFOUND[^]*--runtime FILE:\n {2}https:.*\.uf2$/);
  });

  test("neither an error page nor a file with another SHA-256 than the pinned one is kept", async () => {
    mockDownloads(
      () => new Response("", { status: 404 }),
      serving("<html>Sign in to the Wi-Fi</html>"),
      serving(CHANGED),
    );
    await expect(obtain()).rejects.toThrow("HTTP status 404");
    await expect(obtain()).rejects.toThrow("is not a UF2 file");
    await expect(obtain({ runtimeSha256: sha256(VALID) })).rejects.toThrow("but --runtime-sha256");
    expect(readdirSync(process.env.XDG_CACHE_HOME)).toEqual([]);
  });

  test("a cached file that has changed is refused until it is deleted", async () => {
    mockDownloads(serving(VALID), serving(VALID));
    await obtain();
    writeFileSync(cached(), CHANGED);
    await expect(obtain()).rejects.toThrow(
      /has changed since it was downloaded[^]*Delete that file/,
    );
    rmSync(cached());
    expect((await obtain()).sha256).toBe(sha256(VALID));
  });

  test("a cached file is held to the pinned SHA-256, and to a record that was emptied", async () => {
    mockDownloads(serving(VALID));
    await obtain();
    await expect(obtain({ runtimeSha256: sha256(CHANGED) })).rejects.toThrow(
      "but --runtime-sha256",
    );
    writeFileSync(`${cached()}.sha256`, "");
    await expect(obtain()).rejects.toThrow("but none is recorded");
  });

  test("a file cached without a SHA-256 is used offline, and watched from then on", async () => {
    cacheWithoutDigest(VALID);
    expect((await obtain()).origin).toContain(
      "without a SHA-256 to compare; it has one from now on",
    );
    writeFileSync(cached(), CHANGED);
    await expect(obtain()).rejects.toThrow("has changed");
  });

  test("a damaged file cached without a SHA-256 is refused, and gets none", async () => {
    cacheWithoutDigest(VALID.subarray(0, 5120));
    await expect(obtain()).rejects.toThrow(/is cut short[^]*Delete that file/);
    expect(existsSync(`${cached()}.sha256`)).toBe(false);
  });

  test("a cache that cannot be written does not stop the download from being used", async () => {
    mockDownloads(serving(VALID));
    vi.stubEnv("XDG_CACHE_HOME", scratchFile(""));
    expect((await obtain()).sha256).toBe(sha256(VALID));
  });
});
