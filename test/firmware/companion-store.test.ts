import { describe, expect, test } from "vitest";
import { PanelbenchFault as Fault } from "../../core/generated/service.js";
import { findProfile } from "../../core/profile/library.js";
import { edidOf } from "../../core/profile/parse.js";
import { edidOfBlocks } from "../edids.js";
import { MS } from "./bench.js";
import {
  afterUse,
  choose,
  collectCuts,
  custom,
  expectOldThenNew,
  flashesOf,
  refusePower,
  storedIn,
} from "./flashes.js";

const [V7, B140] = ["B101EW05-V7", "B140RW01-V1"];
const blank = { companion: true };
const select = (id) => (client) => client.selectProfile(id);
const withCompanion = ({ flash }, { companionFlash }) => ({
  companion: true,
  flash,
  companionFlash,
});
const without = ({ flash }) => ({ companion: false, flash });
const idIn = async (parts) => (await storedIn(parts)).profileId;
const writesOf = (cuts) => cuts.filter((_, at) => at % 3 === 0).map(({ write }) => write);

/** Puts a companion with this flash in the place of the present one, with the controller running. */
async function exchange(client, jig, { companionFlash }) {
  jig.companion.chip.mcu.flash.set(companionFlash);
  jig.companion.reset();
  await client.wait(1500);
  await client.clearFault();
}

test("the runtime's store is written once, when the controller first meets its companion", async () => {
  let cuts;
  const paired = await afterUse(blank);
  const used = await afterUse(paired, async (client, jig) => {
    cuts = collectCuts(jig);
    await choose(client, custom, edidOfBlocks(2));
    await refusePower(client, jig, 24);
    await client.selectProfile(V7);
  });
  expect(new Set(cuts.map(({ write }) => write))).toEqual(new Set(["erase", "program"]));
  // Each start of the VM deploys the program again, which adds to the directory, so count the key.
  const heads = ({ flash }) =>
    Buffer.from(flash.subarray(0, 8192)).toString("latin1").match(/:pb/g);
  expect([heads(paired), heads(used)]).toEqual([[":pb"], [":pb"]]);
  expect(await storedIn(used)).toMatchObject({ profileId: V7, faults: [[1, 24]] });
});

describe("a power cut at any flash operation leaves the old record or the new", () => {
  const v7 = findProfile(V7);

  test.each([
    ["within a sector", false, ["program", "program", "program"]],
    ["that opens a new sector", true, ["erase", "program", "program", "program"]],
  ])("in a save of the choice %s", async (_, restart, writes) => {
    let cuts;
    const chooseOld = async (client) => (await choose(client, v7), client.stored());
    await afterUse(restart ? await afterUse(blank, chooseOld) : blank, async (client, jig) => {
      await chooseOld(client);
      cuts = collectCuts(jig);
      await choose(client, custom, edidOfBlocks(3));
    });
    expect(writesOf(cuts)).toEqual(writes);
    await expectOldThenNew(
      cuts,
      { profileId: V7, edid: edidOf(v7) },
      { profileId: "CUSTOM", edid: edidOfBlocks(3) },
    );
  });

  test("in a save of a fault", async () => {
    let cuts;
    const first = await afterUse(blank, async (client, jig) => {
      await client.loadProfile(custom);
      await refusePower(client, jig, 23);
    });
    await afterUse(first, async (client, jig) => {
      cuts = collectCuts(jig);
      await refusePower(client, jig, 24);
    });
    expect(writesOf(cuts)).toEqual(["erase", "program"]);
    await expectOldThenNew(
      cuts,
      { profileId: "CUSTOM", faults: [[1, 23]] },
      {
        profileId: "CUSTOM",
        faults: [
          [1, 23],
          [2, 24],
        ],
      },
    );
  });
});

describe("no stale choice is found", () => {
  test("without the companion, but it is back with its choice", async () => {
    const a = await afterUse(
      await afterUse({ companion: false }, select(B140)).then((bare) => withCompanion(bare, blank)),
      select(V7),
    );
    const alone = await afterUse(without(a), async (client, jig) => {
      await expect(client.setPower(true)).rejects.toThrow("profile");
      jig.wires.powerButton.set(true);
      await client.wait(1500);
      expect(jig.wires.live()).toEqual([]);
    });
    expect(await idIn(alone)).toBeUndefined();
    expect(await idIn(withCompanion(alone, a))).toBe(V7);
  });

  test("in a companion that was away while a choice was made", async () => {
    const a = await afterUse(blank, select(V7));
    const alone = await afterUse(without(a), select(B140));
    const back = await afterUse(withCompanion(alone, a));
    expect(await idIn(back)).toBe(B140);
    expect(await idIn(withCompanion(back, a))).toBeUndefined();
  });

  test("in the first companion after a second, nor in the second after the first", async () => {
    const a = await afterUse(blank, select(V7));
    expect(await idIn(withCompanion(a, blank))).toBeUndefined();
    const b = await afterUse(withCompanion(a, blank), select(B140));
    expect(await idIn(b)).toBe(B140);
    expect(await idIn(withCompanion(b, a))).toBeUndefined();
    const again = await afterUse(withCompanion(b, a), select("B116XW02-V0"));
    expect(await idIn(again)).toBe("B116XW02-V0");
    expect(await idIn(withCompanion(again, b))).toBeUndefined();
  });

  test("in another jig's companion, whose faults stay out too", async () => {
    const ours = await afterUse(blank, select(V7));
    const theirs = await afterUse(
      { ...blank, deviceId: "0123456789abcdef" },
      async (client, jig) => {
        await client.loadProfile(custom);
        await refusePower(client, jig, 24);
      },
    );
    expect(await storedIn(withCompanion(ours, theirs))).toMatchObject({
      profileId: undefined,
      faults: [],
    });
  });

  test("by a controller that has been flashed anew", async () => {
    const a = await afterUse(blank, select(V7));
    expect(await idIn(withCompanion({}, a))).toBeUndefined();
  });

  test("after the companion is exchanged under a running controller", async () => {
    const b = await afterUse({ ...blank, deviceId: "0123456789abcdef" });
    const a = await afterUse(blank, select(V7));
    const after = await afterUse(a, async (client, jig) => {
      await exchange(client, jig, b);
      await client.selectProfile(B140);
    });
    expect(await idIn(after)).toBe(B140);
    expect(await idIn(withCompanion(after, a))).toBeUndefined();
  });
});

test("faults from a time without the companion join its own, once", async () => {
  const refuse = (volts) => async (client, jig) => {
    await client.loadProfile(custom);
    await refusePower(client, jig, volts);
  };
  const a = await afterUse(
    withCompanion(await afterUse({ companion: false }, refuse(22)), blank),
    refuse(23),
  );
  const alone = await afterUse(without(a), refuse(24));
  const back = await afterUse(withCompanion(alone, a), refuse(25));
  expect((await storedIn(back)).faults).toEqual([
    [1, 22],
    [2, 23],
    [3, 24],
    [4, 25],
  ]);
});

test("a save that the companion's reset interrupts is made again, with the fault", async () => {
  const flashes = await afterUse(blank, async (client, jig) => {
    const { flashChip } = jig.companion.chip;
    flashChip.onWrite = () => {
      flashChip.onWrite = () => {};
      jig.clock.after(0.1 * MS, () => jig.companion.reset());
    };
    await choose(client, custom, edidOfBlocks(3));
    expect((await client.stored()).fault).toBe(Fault.CompanionReset);
  });
  expect(await storedIn(flashes)).toMatchObject({
    profileId: "CUSTOM",
    edid: edidOfBlocks(3),
    faults: [[1, undefined]],
  });
});

test("the loss of the companion is stored once it answers again, and not in the runtime's store", async () => {
  const flashes = await afterUse(blank, async (client, jig) => {
    jig.controller.onFlashWrite = () => expect.fail("the runtime's store was written");
    jig.companion.chip.stop();
    await client.wait(1500);
    expect((await client.stored()).fault).toBe(Fault.CompanionLost);
    jig.companion.reset();
    await client.wait(500);
  });
  expect((await storedIn(flashes)).faults).toHaveLength(1);
});

test("a flash that takes nothing leaves the choice unsaved and the old one stored, and is not worn further", async () => {
  await afterUse(await afterUse(blank, select(V7)), async (client, jig) => {
    const { flashChip, mcu } = jig.companion.chip;
    let erases = 0;
    flashChip.onWrite = ({ kind, address }) => {
      if (kind === "erase") erases++;
      else mcu.flash[address + 20] ^= 1;
    };
    await client.selectProfile(B140);
    await expect(client.stored()).rejects.toThrow("did not take");
    expect(erases).toBe(3);
    expect(await idIn(flashesOf(jig))).toBe(V7);
    flashChip.onWrite = () => {};
    await client.selectProfile(B140);
  });
});
